<script lang="ts">
  import DigitImage from '../components/DigitImage.svelte';
  import { SIDE } from './digit.ts';

  interface Props {
    /** For each digit, its pixels. */
    images: ArrayLike<number>[];
    /** The accessible name. */
    label: string;
    /** Under each image. */
    captions?: string[];
    /** The images to single out. */
    marked?: number[];
  }
  const { images, label, captions, marked = [] }: Props = $props();
  // One scale for all, so that a digit that has hardly arrived is faint.
  const largest = $derived(
    Math.max(0, ...images.map((image) => Math.max(0, ...Array.from(image, Math.abs).slice(0, SIDE ** 2)))),
  );
</script>

<div class="images" role="img" aria-label={label}>
  {#each images as values, k (k)}
    <div class:marked={marked.includes(k)}>
      <DigitImage {values} {largest} side={SIDE} size="100%" />
      {#if captions}<span class="soft">{captions[k]}</span>{/if}
    </div>
  {/each}
</div>

<style>
  .images {
    display: grid;
    grid-template-columns: repeat(5, minmax(0, 1fr));
    gap: 0.25rem;
    text-align: center;
  }
  span {
    display: block;
    font-size: 0.75rem;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
  .marked :global(canvas) {
    outline: 2px solid var(--ink);
    outline-offset: -1px;
  }
  @media (width >= 56rem) {
    .images {
      grid-template-columns: repeat(10, minmax(0, 1fr));
    }
  }
</style>
