<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Outcome } from '#shared/agent/events.ts';
  import type { Notice } from '#shared/errors.ts';
  import { coefficientsCsv } from '#shared/analyses/regression/present/csv.ts';
  import { adviceFor, endingOf } from '#shared/analyses/regression/wording/ending.ts';
  import { figure } from '#shared/model/format.ts';
  import { hazardsGrid } from '#shared/analyses/regression/wording/hazards.ts';
  import { isMereRemark, warningsOf } from '#shared/analyses/regression/wording/notes.ts';
  import { reportHtml } from '#shared/analyses/regression/present/report.ts';
  import { jointGrid } from '#shared/analyses/regression/wording/term-tables.ts';
  import { setsOf } from '#shared/model/sets.ts';
  import { describeStudy } from '#shared/study/describe.ts';
  import { OPTIONS } from '#shared/study/options.ts';
  import { counted } from '#shared/wording.ts';
  import DetailsButton from '../components/DetailsButton.svelte';
  import Figures from '../components/Figures.svelte';
  import Name from '../components/Name.svelte';
  import { download } from '../lib/download.ts';
  import { handOver } from '../store/handover.ts';
  import CoefficientSets from './CoefficientSets.svelte';
  import DownloadModel from './DownloadModel.svelte';
  import Findings from './Findings.svelte';
  import Methods from './Methods.svelte';
  import ModelNotes from './ModelNotes.svelte';
  import { measuresOf } from './scores.ts';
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
    if (privacy) shown.push(['Privacy spent by this run', `ε = ${privacy.epsilon}`]);
    return shown;
  });
</script>

<section class="card" aria-label="Model">
  <div class="row spread">
    <div class="stack tight">
      <h2>
        <Name text={describeStudy(model.study)[0].value} />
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
      {#if folds}<DetailsButton subject="the last model" bind:isOpen />{/if}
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
    <div class="columns">
      <ModelNotes {model} remarks={model.warnings.filter((warning) => isMereRemark(model, warning))} />
      <TermTests grid={jointGrid(model)} />
      <TermTests grid={hazardsGrid(model)} />
    </div>
  {/if}
</section>

{#if isOpen}
  <Findings {outcome} />
  <Methods {model} />
{/if}

<style>
  .columns {
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 20rem), 1fr));
    gap: var(--gap) 2.5rem;
  }
  .spread {
    gap: 0.9rem;
  }
  .badge {
    font-family: var(--sans);
    vertical-align: middle;
  }
</style>
