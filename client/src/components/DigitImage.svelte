<script lang="ts">
  import { DIGIT_SIDE } from '../examples/examples.ts';
  import { token } from '../lib/theme.svelte.ts';

  interface Props {
    /** Row by row. Anything after the last pixel, such as an intercept, is passed over. */
    values: ArrayLike<number>;
    /** The accessible name. */
    label: string;
    /** Any CSS length. */
    size?: string;
  }
  const { values, label, size = '10rem' }: Props = $props();

  /** Below 1, so that faint weights still show. */
  const GAMMA = 0.7;
  let canvas: HTMLCanvasElement;

  $effect(() => {
    const context = canvas.getContext('2d')!;
    const [positive, negative] = [token('--chart-1'), token('--chart-2')];
    const pixels = Array.from({ length: DIGIT_SIDE ** 2 }, (_, pixel) => values[pixel] || 0);
    const largest = Math.max(...pixels.map(Math.abs));
    context.clearRect(0, 0, DIGIT_SIDE, DIGIT_SIDE);
    pixels.forEach((value, pixel) => {
      if (value === 0) return;
      context.fillStyle = value > 0 ? positive : negative;
      context.globalAlpha = (Math.abs(value) / largest) ** GAMMA;
      context.fillRect(pixel % DIGIT_SIDE, Math.floor(pixel / DIGIT_SIDE), 1, 1);
    });
  });
</script>

<div role="img" aria-label={label} style:width={size}>
  <canvas bind:this={canvas} width={DIGIT_SIDE} height={DIGIT_SIDE}></canvas>
</div>

<style>
  div {
    max-width: 100%;
  }
  canvas {
    display: block;
    width: 100%;
    border-radius: var(--radius-small);
    background: var(--sunken);
    image-rendering: pixelated;
  }
</style>
