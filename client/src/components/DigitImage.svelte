<script lang="ts">
  import { MNIST_SIDE } from '../demo/digit.ts';
  import { token } from '../lib/theme.svelte.ts';

  interface Props {
    /** Row by row. Anything after the last pixel, such as an intercept, is passed over. */
    values: ArrayLike<number>;
    /** The accessible name, unless it is part of a larger picture. */
    label?: string;
    side?: number;
    /** The value that gets full colour; by default the largest. */
    largest?: number;
    /** The design token for positive values. */
    ink?: string;
    /** Any CSS length. */
    size?: string;
  }
  const { values, label, size = '10rem', side = MNIST_SIDE, largest, ink = '--chart-1' }: Props = $props();

  /** Below 1, so that faint weights still show. */
  const GAMMA = 0.7;
  let canvas: HTMLCanvasElement;

  $effect(() => {
    const context = canvas.getContext('2d')!;
    const [positive, negative] = [token(ink), token('--chart-2')];
    const pixels = Array.from({ length: side ** 2 }, (_, pixel) => values[pixel] || 0);
    const full = largest || Math.max(...pixels.map(Math.abs));
    context.clearRect(0, 0, side, side);
    pixels.forEach((value, pixel) => {
      if (value === 0) return;
      context.fillStyle = value > 0 ? positive : negative;
      context.globalAlpha = (Math.abs(value) / full) ** GAMMA;
      context.fillRect(pixel % side, Math.floor(pixel / side), 1, 1);
    });
  });
</script>

<div role={label && 'img'} aria-label={label} style:width={size}>
  <canvas bind:this={canvas} width={side} height={side}></canvas>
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
