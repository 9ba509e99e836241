<script lang="ts">
  /** Heads a result that is worked out in this tab, and is in neither the model nor the report. */
  const { title, level = 2 }: { title: string; level?: 2 | 3 } = $props();
</script>

<div class="row spread">
  <svelte:element this={`h${level}`}>{title}</svelte:element>
  <span class="badge good">Only you see this</span>
</div>
