<script lang="ts">
  import type { Snippet } from 'svelte';
  import {
    chaptersOf,
    onlyModel,
    paperOf,
    recordHtml,
    recordInR,
    titleOf,
  } from '#shared/analyses/present-record.ts';
  import type { Notice } from '#shared/errors.ts';
  import type { Model } from '#shared/model/model.ts';
  import { REGRESSION } from '#shared/plan/plan.ts';
  import type { PlanRecord } from '#shared/plan/record.ts';
  import { blocksOf } from '#shared/record/blocks.ts';
  import {
    alertsOf,
    chapterBlocks,
    comparisonsOf,
    derivedSection,
    flowSection,
  } from '#shared/record/parts.ts';
  import { counted } from '#shared/wording.ts';
  import DetailsButton from '../components/DetailsButton.svelte';
  import Name from '../components/Name.svelte';
  import { download } from '../lib/download.ts';
  import Blocks from './Blocks.svelte';
  import DownloadModel from './DownloadModel.svelte';
  import DownloadRecord from './DownloadRecord.svelte';
  import ModelActions from './ModelActions.svelte';
  import ResultCards from './ResultCards.svelte';
  import Results from './Results.svelte';

  interface Props {
    record: PlanRecord;
    /** By analysis: what it told this site alone. */
    own?: Record<string, unknown>;
    /** What the run told this peer alone. */
    children?: Snippet;
    /** Shows the remedies of a warning, given the name of its analysis. */
    offer?: Snippet<[Notice['remedies'], string]>;
    /** Whether the plan or the run has moved on since. */
    isEarlier?: boolean;
    /** Whether all but its heading and downloads waits behind a button. */
    isBrief?: boolean;
    /** Further buttons. */
    actions?: Snippet;
  }
  const { record, own = {}, children, offer, actions, isEarlier = false, isBrief = false }: Props = $props();
  const folds = $derived(isBrief);
  let isOpen = $derived(!folds);

  const model = $derived(onlyModel(record));
  const chapters = $derived(chaptersOf(record));
  /** By name, so that it stays open in the next run. Without one, the overview is. */
  let wanted = $state<string>();
  const chapter = $derived(model ? chapters[0] : chapters.find(({ name }) => name === wanted));
  const overview = $derived(
    blocksOf(comparisonsOf(record, chapters), flowSection(record, chapters), derivedSection(record)),
  );
</script>

{#snippet remedies(list: Notice['remedies'])}{@render offer?.(list, chapter!.name)}{/snippet}

{#if model}
  <Results
    outcome={{ ...Object(own[chapters[0].name]), model }}
    offer={remedies}
    {isEarlier}
    {isBrief}
    {actions}
    {children}
  />
{:else}
  <section class="card" aria-label="Results">
    <div class="row spread">
      <h2>
        <Name text={titleOf(record)} />
        {#if isEarlier}<span class="badge">From the last run</span>{/if}
      </h2>
      <div class="row">
        <DownloadRecord {record} />
        {#if isOpen}
          <button class="small" onclick={() => download('report.html', recordHtml(record), 'text/html')}>
            Report
          </button>
          <button class="small" onclick={() => download('plan.R', recordInR(record), 'text/plain')}>
            R script
          </button>
        {/if}
        {@render actions?.()}
        {#if folds}<DetailsButton subject="the last results" bind:isOpen />{/if}
      </div>
    </div>
    {#if isOpen}
      <p class="soft small">
        Covers the rows of {counted(record.sites.length, 'site')}. Run on {record.date.slice(0, 10)}, with {counted(
          record.exchanges,
          'exchange',
        )}.
      </p>
      <Blocks blocks={alertsOf(record, chapters)} />
      {@render children?.()}
      <nav class="row" aria-label="Contents">
        {#each [undefined, ...chapters] as each (each?.name ?? '')}
          <button
            class="small"
            class:primary={each === chapter}
            aria-current={each === chapter}
            onclick={() => (wanted = each?.name)}
          >
            {each?.name ?? 'Overview'}
          </button>
        {/each}
      </nav>
    {/if}
  </section>

  {#if isOpen}
    {#key chapter?.name}
      {@const blocks = chapter ? chapterBlocks(chapter, 'page', own[chapter.name]) : overview}
      <ResultCards
        label={chapter ? `Analysis ${chapter.name}` : 'Overview'}
        blocks={[...blocks, ...paperOf(record, 'page')]}
        offer={remedies}
      >
        {#snippet header()}
          <h2><Name text={chapter?.name ?? 'Overview'} /></h2>
          {#if chapter?.kind === REGRESSION && chapter.error === undefined}
            <div class="row">
              <DownloadModel model={chapter.result as Model} />
              <ModelActions model={chapter.result as Model} />
            </div>
          {/if}
        {/snippet}
      </ResultCards>
    {/key}
  {/if}
{/if}

<style>
  nav {
    padding-top: 0.9rem;
    border-top: 1px solid var(--rule);
  }
  nav button {
    max-width: 100%;
    white-space: normal;
    overflow-wrap: anywhere;
  }
  .badge {
    font-family: var(--sans);
    vertical-align: middle;
  }
</style>
