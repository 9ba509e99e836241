<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Outcome } from '#shared/agent/events.ts';
  import { presentModel } from '#shared/analyses/regression/present.ts';
  import { reportHtml } from '#shared/analyses/regression/present/report.ts';
  import { rScriptOf } from '#shared/analyses/regression/r/script.ts';
  import { methodsOf } from '#shared/analyses/regression/wording/methods.ts';
  import type { Notice } from '#shared/errors.ts';
  import { forAPaper } from '#shared/record/paper.ts';
  import { describeStudy } from '#shared/study/describe.ts';
  import DetailsButton from '../components/DetailsButton.svelte';
  import Name from '../components/Name.svelte';
  import { download } from '../lib/download.ts';
  import DownloadModel from './DownloadModel.svelte';
  import ModelActions from './ModelActions.svelte';
  import ResultCards from './ResultCards.svelte';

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
  const { outcome, children, offer, actions, isEarlier = false, isBrief = false }: Props = $props();
  const folds = $derived(isBrief);
  let isOpen = $derived(!folds);
  const { model } = $derived(outcome);
  const blocks = $derived([
    ...presentModel(model, 'page', outcome),
    ...forAPaper(methodsOf(model), rScriptOf(model), 'fit', 'page'),
  ]);
</script>

<ResultCards label="Model" blocks={isOpen ? blocks : []} {offer} {children}>
  {#snippet header()}
    <h2>
      <Name text={describeStudy(model.study)[0].value} />
      {#if isEarlier}<span class="badge">From the last run</span>{/if}
    </h2>
    <div class="row">
      <!-- That of the present run stands beside its status. -->
      {#if isEarlier}<DownloadModel {model} />{/if}
      {#if isOpen}<button
          class="small"
          onclick={() => download('report.html', reportHtml(model), 'text/html')}
        >
          Report
        </button>
        <ModelActions {model} />{/if}
      {@render actions?.()}
      {#if folds}<DetailsButton subject="the last model" bind:isOpen />{/if}
    </div>
  {/snippet}
</ResultCards>

<style>
  .badge {
    font-family: var(--sans);
    vertical-align: middle;
  }
</style>
