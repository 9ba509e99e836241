<script lang="ts">
  /** Heads a result that is worked out in this tab, and is in neither the model nor the report. */
  const { title }: { title: string } = $props();
</script>

<div class="row spread">
  <h3>{title}</h3>
  <span class="badge good">Only you see this</span>
</div>
