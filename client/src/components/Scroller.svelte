<script lang="ts">
  import type { Snippet } from 'svelte';

  const { label, height, children }: { label: string; height?: string; children: Snippet } = $props();
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (what scrolls must be reachable by keyboard) -->
<div role="group" aria-label={label} tabindex="0" style:max-height={height}>{@render children()}</div>

<style>
  div {
    position: relative;
    overflow: auto;
    scrollbar-width: thin;
  }
  div :global(thead th) {
    position: sticky;
    top: 0;
    background: var(--surface);
  }
</style>
