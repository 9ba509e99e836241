<script lang="ts">
  import type { Draw } from '#shared/record/blocks.ts';

  const { draw }: { draw: Draw } = $props();
  let width = $state(0);
</script>

<figure bind:clientWidth={width}>
  <!-- eslint-disable-next-line svelte/no-at-html-tags -- the charts escape all their text -->
  {#if width > 0}{@html draw(width) ?? ''}{/if}
</figure>

<style>
  figure {
    min-width: 0;
  }
  figure :global(svg) {
    display: block;
    max-width: 100%;
    height: auto;
  }
</style>
