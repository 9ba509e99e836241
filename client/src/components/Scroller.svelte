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
    /* A shade on each side that has more to show, for screens that hide their scrollbars. */
    background:
      linear-gradient(to right, var(--behind, var(--surface)) 50%, transparent) left / 2rem 100% local,
      linear-gradient(to left, var(--behind, var(--surface)) 50%, transparent) right / 2rem 100% local,
      linear-gradient(to right, #8885, transparent) left / 0.7rem 100% scroll,
      linear-gradient(to left, #8885, transparent) right / 0.7rem 100% scroll;
    background-repeat: no-repeat;
  }
  div :global(thead th) {
    position: sticky;
    top: 0;
    background: var(--behind, var(--surface));
  }
</style>
