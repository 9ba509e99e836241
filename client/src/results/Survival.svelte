<script lang="ts">
  import { survivalChart, type SurvivalCurve } from '#shared/model/charts/survival.ts';
  import { figure } from '#shared/model/format.ts';
  import type { Model } from '#shared/model/model.ts';
  import ModelChart from '../components/ModelChart.svelte';
  import GridTable from './GridTable.svelte';
  import PrivateHeading from './PrivateHeading.svelte';

  const { model, curves }: { model: Model; curves: SurvivalCurve[] } = $props();

  const rows = $derived([
    ['Group', 'Rows', 'Events', 'Median time'],
    ...curves.map(({ name, rows, events, median }) => [
      name,
      rows.toLocaleString('en'),
      events.toLocaleString('en'),
      median === undefined ? 'not reached' : figure(median),
    ]),
  ]);
  const note =
    'Kaplan–Meier curves of your fitted rows, in thirds by the risk that the shared model gives them; rows of equal risk stay together. They are not sent, and are in neither the model nor the report.';
</script>

<section class="card" aria-label="Survival of your rows">
  <PrivateHeading title="Survival of your rows" />
  <div class="columns">
    <ModelChart {model} draw={({ study }, width) => survivalChart(curves, study.target, width)} />
    <GridTable grid={{ title: 'Your risk groups', rows, note }} />
  </div>
</section>
