<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Outcome } from '#shared/agent/events.ts';
  import type { Notice } from '#shared/errors.ts';
  import { errorChart, pathChart } from '#shared/model/charts/index.ts';
  import { classConfusionGrid } from '#shared/model/confusion.ts';
  import { coefficientsCsv } from '#shared/model/csv.ts';
  import { adviceFor, endingOf } from '#shared/model/ending.ts';
  import { figure } from '#shared/model/format.ts';
  import { hazardsGrid } from '#shared/model/hazards.ts';
  import { isMereRemark, warningsOf } from '#shared/model/notes.ts';
  import { reportHtml } from '#shared/model/report.ts';
  import { jointGrid } from '#shared/model/term-tables.ts';
  import { setsOf } from '#shared/model/sets.ts';
  import { tableOne } from '#shared/model/table-one.ts';
  import { describeStudy } from '#shared/study/describe.ts';
  import { OPTIONS } from '#shared/study/options.ts';
  import { counted } from '#shared/wording.ts';
  import Figures from '../components/Figures.svelte';
  import ModelChart from '../components/ModelChart.svelte';
  import { download } from '../lib/download.ts';
  import { handOver } from '../store/handover.ts';
  import CoefficientSets from './CoefficientSets.svelte';
  import Curves from './Curves.svelte';
  import DownloadModel from './DownloadModel.svelte';
  import GridTable from './GridTable.svelte';
  import HeldOut from './HeldOut.svelte';
  import Heterogeneity from './Heterogeneity.svelte';
  import Methods from './Methods.svelte';
  import ModelNotes from './ModelNotes.svelte';
  import { measuresOf } from './scores.ts';
  import SiteIntercept from './SiteIntercept.svelte';
  import Survival from './Survival.svelte';
  import TermTests from './TermTests.svelte';

  interface Props {
    outcome: Outcome;
    /** What the run told this peer alone. */
    children?: Snippet;
    /** Shows the remedies of a warning. */
    offer?: Snippet<[Notice['remedies']]>;
    /** Whether the study or the run has moved on since. */
    isEarlier?: boolean;
    /** Whether all but its heading and downloads waits behind a button. */
    isBrief?: boolean;
    /** Further buttons. */
    actions?: Snippet;
  }
  const MOST_NAMED = 8;
  const { outcome, children, offer, actions, isEarlier = false, isBrief = false }: Props = $props();
  const folds = $derived(isBrief);
  let isOpen = $derived(!folds);
  const { model } = $derived(outcome);
  const sites = $derived(
    model.sites.length > MOST_NAMED
      ? counted(model.sites.length, 'site')
      : new Intl.ListFormat('en').format(model.sites),
  );
  const confusion = $derived(classConfusionGrid(model));

  const figures = $derived.by(() => {
    const { rows, privacy, training, inference, crossValidation, deviance } = model;
    const values = setsOf(model).flatMap(({ coefficients }) => Object.values(coefficients));
    const shown: (readonly [string, string])[] = [
      ['Rows', `${privacy ? '≈ ' : ''}${rows.toLocaleString('en')}`],
      [
        model.byClass ? 'Coefficients in use' : 'Terms in use',
        `${values.filter((value) => value !== 0).length} of ${values.length}`,
      ],
      ...(training ? measuresOf(training) : []),
    ];
    if (training?.events !== undefined) shown.splice(1, 0, ['Events', training.events.toLocaleString('en')]);
    if (crossValidation) shown.push(['Chosen l1', figure(model.l1, 3)]);
    if (inference && deviance !== undefined) shown.push(['Deviance', figure(deviance, 5)]);
    if (inference?.aic !== undefined) shown.push(['AIC', figure(inference.aic, 5)]);
    if (privacy) shown.push(['Privacy spent', `ε = ${privacy.epsilon}`]);
    return shown;
  });
</script>

<section class="card" aria-label="Model">
  <div class="row spread">
    <div class="stack tight">
      <h2>
        {describeStudy(model.study)[0].value}
        {#if isEarlier}<span class="badge">From the last run</span>{/if}
      </h2>
      {#if isOpen}<p class="soft small">Covers the rows of {sites}. {endingOf(model)}</p>{/if}
    </div>
    <div class="row">
      <!-- That of the present run stands beside its status. -->
      {#if isEarlier}<DownloadModel {model} />{/if}
      {#if isOpen}<button
          class="small"
          onclick={() => download('report.html', reportHtml(model), 'text/html')}
        >
          Report
        </button>
        <button
          class="small"
          onclick={() => download('coefficients.csv', coefficientsCsv(model), 'text/csv')}
        >
          CSV
        </button>
        <a class="button small" href="#/predict" target="_blank" onclick={() => handOver(model)}>
          Use on new rows
        </a>{/if}
      {@render actions?.()}
      {#if folds}<button
          class="quiet small"
          aria-label="Details: the last model"
          aria-expanded={isOpen}
          onclick={() => (isOpen = !isOpen)}
        >
          Details
        </button>{/if}
    </div>
  </div>
  {#if isOpen}
    <Figures {figures} />

    {#if !model.converged}
      <p class="note error">
        The run ended short of the optimum, so these are not the coefficients of the pooled model.
        {adviceFor(model, (setting) => `“${OPTIONS[setting].label}”`)}
      </p>
    {/if}
    {#each warningsOf(model).filter(({ message }) => !isMereRemark(model, message)) as { message, remedies }, index (index)}
      <p class="note warning">{message}{@render offer?.(remedies)}</p>
    {/each}
    {@render children?.()}

    <CoefficientSets {model} />
    <ModelNotes {model} remarks={model.warnings.filter((warning) => isMereRemark(model, warning))} />
    <TermTests grid={jointGrid(model)} />
    <TermTests grid={hazardsGrid(model)} />
  {/if}
</section>

{#if isOpen}
  <Curves {model} />

  {#if outcome.ownSurvival?.length}<Survival {model} curves={outcome.ownSurvival} />{/if}

  {#if model.description}
    <section class="card">
      <h2>Table 1</h2>
      <GridTable grid={tableOne(model.description)} />
    </section>
  {/if}

  {#if outcome.ownIntercept}<SiteIntercept {model} own={outcome.ownIntercept} />{/if}

  {#if model.heterogeneity}<Heterogeneity {model} own={outcome.ownFit} />{/if}

  {#if model.holdout}<HeldOut {outcome} holdout={model.holdout} />{/if}

  {#if confusion}
    <section class="card">
      <h2>{confusion.title}</h2>
      <GridTable grid={confusion} />
    </section>
  {/if}

  {#if model.crossValidation}
    {@const { folds, strengths } = model.crossValidation}
    <section class="card">
      <h2>How l1 was chosen</h2>
      <p class="soft small">
        {counted(folds, 'fold')} over {counted(strengths.length, 'strength')} chose l1 = {figure(model.l1)}.
      </p>
      <div class="columns">
        <ModelChart {model} draw={errorChart} />
        <ModelChart {model} draw={pathChart} />
      </div>
    </section>
  {/if}

  <Methods {model} />
{/if}

<style>
  .columns {
    gap: var(--gap) 2.5rem;
    margin-top: 0.4rem;
  }
  .spread {
    gap: 0.9rem;
  }
  .badge {
    font-family: var(--sans);
    vertical-align: middle;
  }
</style>
