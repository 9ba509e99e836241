<script lang="ts">
  import type { Outcome } from '#shared/agent/events.ts';
  import { rocChart } from '#shared/analyses/regression/charts/index.ts';
  import { confusionGrid } from '#shared/analyses/regression/wording/confusion.ts';
  import type { Evaluation } from '#shared/model/model.ts';
  import { counted } from '#shared/wording.ts';
  import Figures from '../components/Figures.svelte';
  import ModelChart from '../components/ModelChart.svelte';
  import Finding from './Finding.svelte';
  import GridTable from './GridTable.svelte';
  import { inALine, measuresOf } from './scores.ts';
  import PrivateHeading from './PrivateHeading.svelte';

  const { outcome, holdout, isBrief }: { outcome: Outcome; holdout: Evaluation; isBrief: boolean } = $props();
  const { model, comparison } = $derived(outcome);
</script>

<Finding title="On {counted(holdout.rows, 'held-out row')}" gist={inALine(measuresOf(holdout))} {isBrief}>
  <div class="columns">
    <div class="stack">
      <Figures figures={measuresOf(holdout)} />
      {#if holdout.confusion}
        <GridTable grid={confusionGrid(holdout.confusion, 'All sites')} />
      {/if}
      {#if comparison}
        {@const alone = comparison.alone && measuresOf(comparison.alone)}
        {@const rows = [
          [`Your ${counted(comparison.federated.rows, 'row')}`, 'Together', 'Alone'],
          ...[...measuresOf(comparison.federated)].map(([name, value]) => [
            name,
            value,
            alone?.get(name) ?? '–',
          ]),
        ]}
        {@const note = alone
          ? '“Alone” is the same study fitted to your own rows only.'
          : 'Your own rows alone give no model under this study.'}
        <div class="note stack tight">
          <PrivateHeading title="Was it worth taking part?" />
          <GridTable grid={{ title: 'Together and alone', rows, note }} />
        </div>
      {/if}
    </div>
    {#if holdout.roc}<ModelChart {model} draw={rocChart} />{/if}
  </div>
</Finding>

<style>
  .note {
    max-width: 36rem;
  }
</style>
