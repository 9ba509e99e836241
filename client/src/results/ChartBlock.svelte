<script lang="ts">
  import type { Draw } from '#shared/record/blocks.ts';
  import { saveFigure } from '../lib/figure-files.ts';

  const { draw, caption }: { draw: Draw; caption?: string } = $props();
  let width = $state(0);
  const svg = $derived(width > 0 && draw(width));
</script>

<figure bind:clientWidth={width}>
  {#if svg}
    <!-- eslint-disable-next-line svelte/no-at-html-tags -- the charts escape all their text -->
    {@html svg}
    {#if caption}<p class="soft small">{caption}</p>{/if}
    <div class="row">
      <button class="quiet small" onclick={() => saveFigure(draw, 'svg')}>Save as SVG</button>
      <button class="quiet small" onclick={() => saveFigure(draw, 'png')}>Save as PNG</button>
    </div>
  {/if}
</figure>

<style>
  figure {
    min-width: 0;
  }
  p {
    margin-top: 0.4rem;
    overflow-wrap: anywhere;
  }
  .row {
    justify-content: end;
    gap: 0;
  }
  figure :global(svg) {
    display: block;
    max-width: 100%;
    height: auto;
  }
</style>
