<script lang="ts">
  import { splineChart } from '#shared/analyses/regression/charts/index.ts';
  import type { Curve, Model } from '#shared/model/model.ts';
  import { curveNote } from '#shared/analyses/regression/wording/term-tables.ts';
  import { listed } from '#shared/wording.ts';
  import ModelChart from '../components/ModelChart.svelte';
  import Finding from './Finding.svelte';

  const { model, curves, isBrief }: { model: Model; curves: Curve[]; isBrief: boolean } = $props();
</script>

<Finding title="Splines" gist="The effect of {listed(curves.map(({ name }) => name))}" {isBrief}>
  <div class="curves">
    {#each curves as curve (curve)}
      <div class="stack tight">
        <ModelChart {model} draw={(model, width) => splineChart(model, curve, width)} />
        <p class="soft small">{curveNote(curve)}</p>
      </div>
    {/each}
  </div>
</Finding>

<style>
  .curves {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 26rem), 1fr));
    align-items: start;
    gap: var(--gap) 2.5rem;
    overflow-wrap: anywhere;
  }
</style>
