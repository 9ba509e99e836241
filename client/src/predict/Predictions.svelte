<script lang="ts">
  import { paddedFigure } from '#shared/model/format.ts';
  import type { Model } from '#shared/model/model.ts';
  import { predictsClasses } from '#shared/model/predict.ts';
  import { counted } from '#shared/wording.ts';
  import Check from '../components/Check.svelte';
  import Scroller from '../components/Scroller.svelte';
  import { download } from '../lib/download.ts';
  import type { Scored } from '../worker/scoring.worker.ts';

  const { scored, model }: { scored: Scored; model: Model } = $props();
  const hasClasses = $derived(predictsClasses(model));
  let onlyNoted = $state(false);
  const [shown, of] = $derived(
    onlyNoted && scored.noted > 0 ? [scored.firstNoted, scored.noted] : [scored.first, scored.rows],
  );
</script>

<div class="row spread">
  <p role="status">
    Scored {(scored.rows - scored.unscored).toLocaleString('en')} of {counted(scored.rows, 'row')}.
    {#if scored.unscored > 0}The notes say why the rest have no prediction.{/if}
  </p>
  <button class="primary" onclick={() => download('predictions.csv', scored.csv, 'text/csv')}>
    Download predictions
  </button>
</div>
{#if scored.noted > 0}
  <Check
    label="Show only the {counted(scored.noted, 'row')} with a note"
    checked={onlyNoted}
    onchange={(isOn) => (onlyNoted = isOn)}
  />
{/if}
{#if model.study.event}
  <p class="soft small">
    A relative risk is a row’s hazard over that of an average row, were both at one site. It is no
    probability.
  </p>
{/if}
<Scroller label="Table of predictions" height="26rem">
  <table>
    <thead>
      <tr>
        <th scope="col">Line</th>
        <th scope="col">{hasClasses ? 'Probability' : model.study.event ? 'Relative risk' : 'Prediction'}</th>
        {#if hasClasses}<th scope="col" class="text">Class</th>{/if}
        {#each scored.classNames as name (name)}<th scope="col">P({name})</th>{/each}
        <th scope="col" class="text note-column">Note</th>
      </tr>
    </thead>
    <tbody>
      {#each shown as { line, value, predicted, probabilities, note }, index (index)}
        <tr>
          <th scope="row">{line}</th>
          <td>{paddedFigure(value, 4)}</td>
          {#if hasClasses}<td class="text">{predicted ?? '–'}</td>{/if}
          {#each probabilities as probability, column (column)}<td>{paddedFigure(probability, 4)}</td>{/each}
          <td class="text soft">{note}</td>
        </tr>
      {/each}
    </tbody>
  </table>
</Scroller>
{#if of > shown.length}<p class="soft small">
    These are the first {shown.length}. The download has every row.
  </p>{/if}

<style>
  .note-column {
    width: 60%;
  }
</style>
