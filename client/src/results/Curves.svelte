<script lang="ts">
  import { splineChart } from '#shared/model/charts/index.ts';
  import type { Model } from '#shared/model/model.ts';
  import { curveNote } from '#shared/model/term-tables.ts';
  import ModelChart from '../components/ModelChart.svelte';

  const { model }: { model: Model } = $props();
</script>

{#if model.curves?.length}
  <section class="card">
    <h2>Splines</h2>
    <div class="curves">
      {#each model.curves as curve (curve)}
        <div class="stack tight">
          <ModelChart {model} draw={(model, width) => splineChart(model, curve, width)} />
          <p class="soft small">{curveNote(curve)}</p>
        </div>
      {/each}
    </div>
  </section>
{/if}

<style>
  .curves {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 26rem), 1fr));
    align-items: start;
    gap: var(--gap) 2.5rem;
    overflow-wrap: anywhere;
  }
</style>
