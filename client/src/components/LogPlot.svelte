<script lang="ts">
  import { untrack } from 'svelte';
  import uPlot from 'uplot';
  import 'uplot/dist/uPlot.min.css';
  import { colourOf, plotData, plotImage, plotOptions, type PlotSeries } from './log-plot.ts';

  interface Props {
    /** A new array redraws the plot. */
    series: PlotSeries[];
    /** The accessible name. */
    label: string;
    xLabel?: string;
    /** Any CSS length. */
    height?: string;
  }
  const { series, label, xLabel = 'Round', height = '18rem' }: Props = $props();

  let frame: HTMLElement;
  let [width, tall] = $state([0, 0]);
  let plot = $state.raw<uPlot>();
  // As text, so that new values alone do not rebuild the plot.
  const styles = $derived(
    JSON.stringify(series.map(({ colour, dashed, dots }) => ({ colour, dashed, dots }))),
  );
  const textSize = $derived(tall > 460 ? 16 : 12);

  $effect(() => {
    const options = plotOptions(JSON.parse(styles), xLabel, textSize);
    const made = untrack(() => new uPlot({ ...options, width, height: tall }, plotData(series), frame));
    plot = made;
    return () => made.destroy();
  });
  $effect(() => plot?.setSize({ width, height: tall }));
  $effect(() => plot?.setData(plotData(series)));

  /** A PNG of the plot with its legend. */
  export async function toImage(): Promise<Blob | null> {
    return plot ? plotImage(plot.ctx.canvas, series) : null;
  }
</script>

<figure>
  <div
    role="img"
    aria-label={label}
    style:height
    bind:this={frame}
    bind:clientWidth={width}
    bind:clientHeight={tall}
  ></div>
  <figcaption class="row small soft">
    {#each series as line, index (index)}
      <span><i class:dashed={line.dashed} style:color="var({colourOf(line, index)})"></i>{line.label}</span>
    {/each}
  </figcaption>
</figure>

<style>
  div {
    contain: strict;
  }
  figcaption {
    justify-content: center;
    gap: 0.1rem 1.1rem;
    margin-top: 0.3rem;
  }
  i {
    display: inline-block;
    width: 1rem;
    margin-right: 0.4rem;
    border-top: 3px solid;
    vertical-align: middle;
  }
  .dashed {
    border-top: 2px dashed;
  }
</style>
