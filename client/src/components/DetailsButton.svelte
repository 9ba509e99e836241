<script lang="ts">
  /** Opens and closes a card that has shrunk to a line. */
  let { subject, isOpen = $bindable() }: { subject: string; isOpen: boolean } = $props();
</script>

<button
  class="quiet small"
  aria-label="Details: {subject}"
  aria-expanded={isOpen}
  onclick={() => (isOpen = !isOpen)}
>
  Details
</button>
