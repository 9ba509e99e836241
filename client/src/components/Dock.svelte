<script lang="ts">
  import type { Snippet } from 'svelte';

  /** While `pinned`, its content stays at the foot of the screen. In the document's order it keeps its place. */
  const { pinned, children }: { pinned: boolean; children: Snippet } = $props();
  let height = $state(0);

  // The page leaves this much room, so that the dock covers neither its end nor what has the focus.
  $effect(() => {
    if (!pinned) return undefined;
    const { style } = document.documentElement;
    style.setProperty('--dock', `${height}px`);
    return () => style.removeProperty('--dock');
  });
</script>

<div class:pinned bind:offsetHeight={height}>
  <div class:page={pinned}>{@render children()}</div>
</div>

<style>
  .pinned {
    position: fixed;
    inset: auto 0 0;
    z-index: 2;
    padding-block: 0.6rem;
    border-top: 1px solid var(--rule);
    background: var(--surface);
    box-shadow: 0 -2px 14px #0000001a;
  }
</style>
