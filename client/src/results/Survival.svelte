<script lang="ts">
  import { survivalChart, type SurvivalCurve } from '#shared/analyses/regression/charts/survival.ts';
  import { figure } from '#shared/model/format.ts';
  import type { Model } from '#shared/model/model.ts';
  import ModelChart from '../components/ModelChart.svelte';
  import Finding from './Finding.svelte';
  import GridTable from './GridTable.svelte';

  const { model, curves, isBrief }: { model: Model; curves: SurvivalCurve[]; isBrief: boolean } = $props();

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

<Finding title="Survival of your rows" gist="Kaplan–Meier curves, by risk" isPrivate {isBrief}>
  <div class="columns">
    <ModelChart {model} draw={({ study }, width) => survivalChart(curves, study.target, width)} />
    <GridTable grid={{ title: 'Your risk groups', rows, note }} />
  </div>
</Finding>
