<script lang="ts">
  import type { Outcome } from '#shared/agent/events.ts';
  import { rocChart } from '#shared/model/charts/index.ts';
  import type { Evaluation } from '#shared/model/model.ts';
  import { counted } from '#shared/wording.ts';
  import Figures from '../components/Figures.svelte';
  import ModelChart from '../components/ModelChart.svelte';
  import { measuresOf } from './scores.ts';

  const { outcome, holdout }: { outcome: Outcome; holdout: Evaluation } = $props();
  const { model, comparison } = $derived(outcome);
</script>

<section class="card">
  <h2>On {counted(holdout.rows, 'held-out row')}</h2>
  <div class="columns">
    <div class="stack">
      <Figures figures={measuresOf(holdout)} />
      {#if holdout.confusion}
        {@const { truePositive, falseNegative, falsePositive, trueNegative } = holdout.confusion}
        <table aria-label="Confusion matrix">
          <thead>
            <tr>
              <th scope="col">All sites</th><th scope="col">Predicted 1</th><th scope="col">Predicted 0</th>
            </tr>
          </thead>
          <tbody>
            <tr><th scope="row">Truly 1</th><td>{truePositive}</td><td>{falseNegative}</td></tr>
            <tr><th scope="row">Truly 0</th><td>{falsePositive}</td><td>{trueNegative}</td></tr>
          </tbody>
        </table>
      {/if}
      {#if comparison}
        {@const alone = comparison.alone && measuresOf(comparison.alone)}
        <div class="note stack tight">
          <div class="row spread">
            <h3>Was it worth taking part?</h3>
            <span class="badge good">Only you see this</span>
          </div>
          <table aria-label="Together and alone">
            <thead>
              <tr>
                <th scope="col">Your {counted(comparison.federated.rows, 'row')}</th>
                <th scope="col">Together</th>
                <th scope="col">Alone</th>
              </tr>
            </thead>
            <tbody>
              {#each measuresOf(comparison.federated) as [name, value] (name)}
                <tr><th scope="row">{name}</th><td>{value}</td><td>{alone?.get(name) ?? '–'}</td></tr>
              {/each}
            </tbody>
          </table>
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
