<script lang="ts">
  import type { Outcome } from '#shared/agent/events.ts';
  import { rocChart } from '#shared/model/charts/index.ts';
  import { confusionGrid } from '#shared/model/confusion.ts';
  import type { Evaluation } from '#shared/model/model.ts';
  import { counted } from '#shared/wording.ts';
  import Figures from '../components/Figures.svelte';
  import ModelChart from '../components/ModelChart.svelte';
  import GridTable from './GridTable.svelte';
  import { measuresOf } from './scores.ts';
  import PrivateHeading from './PrivateHeading.svelte';

  const { outcome, holdout }: { outcome: Outcome; holdout: Evaluation } = $props();
  const { model, comparison } = $derived(outcome);
</script>

<section class="card">
  <h2>On {counted(holdout.rows, 'held-out row')}</h2>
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
        <div class="note stack tight">
          <PrivateHeading title="Was it worth taking part?" level={3} />
          <GridTable grid={{ title: 'Together and alone', rows }} />
          <p class="soft small">
            {alone
              ? '“Alone” is the same study fitted to your own rows only.'
              : 'Your own rows alone give no model under this study.'}
          </p>
        </div>
      {/if}
    </div>
    {#if holdout.roc}<ModelChart {model} draw={rocChart} />{/if}
  </div>
</section>
