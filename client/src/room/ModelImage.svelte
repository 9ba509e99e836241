<script lang="ts">
  import type { Progress } from '#shared/room/runner.ts';
  import DigitImage from '../components/DigitImage.svelte';
  import { isDigitImage } from '../examples/examples.ts';

  const { progress, size }: { progress?: Progress; size: string } = $props();
</script>

{#if progress && isDigitImage(progress.terms)}
  <figure class="stack tight" style:width={size}>
    <DigitImage values={progress.w} label="The model’s weights, as an image" {size} />
    <figcaption class="soft small">
      The model as it forms. Ink on green counts for the class, on orange against it.
    </figcaption>
  </figure>
{/if}

<style>
  figure {
    flex: none;
    margin-inline: auto;
    text-align: center;
  }
</style>
