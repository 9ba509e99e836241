<script lang="ts">
  import type { Progress } from '#shared/room/runner.ts';
  import DigitImage from '../components/DigitImage.svelte';
  import { isDigitImage } from '../examples/examples.ts';

  const { progress, size }: { progress?: Progress; size: string } = $props();
  /** A model of many classes has a block of weights for each. */
  const blocks = $derived.by(() => {
    if (!progress || !isDigitImage(progress.terms)) return [];
    const { w, classNames } = progress;
    const count = classNames?.length ?? 1;
    const width = w.length / count;
    return Array.from({ length: count }, (_, k) => w.slice(k * width, (k + 1) * width));
  });
  const across = $derived(Math.ceil(Math.sqrt(blocks.length)));
</script>

{#if blocks.length > 0}
  <figure class="stack tight" style:width={size}>
    <div style:grid-template-columns="repeat({across}, minmax(0, 1fr))">
      {#each blocks as values, k (k)}
        {@const whose = progress?.classNames
          ? `The weights of class ${progress.classNames[k]}`
          : 'The model’s weights'}
        <DigitImage {values} label="{whose}, as an image" {size} />
      {/each}
    </div>
    <figcaption class="soft small">
      The model as it forms{blocks.length > 1 ? ', class by class' : ''}. Ink on green counts for the class,
      on orange against it.
    </figcaption>
  </figure>
{/if}

<style>
  div {
    display: grid;
    gap: 2px;
  }
  figure {
    flex: none;
    margin-inline: auto;
    text-align: center;
  }
</style>
