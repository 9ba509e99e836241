<script lang="ts">
  import { tick } from 'svelte';
  import type { Study } from '#shared/study/study.ts';
  import { counted } from '#shared/wording.ts';
  import FileDrop from '../components/FileDrop.svelte';
  import Fold from '../components/Fold.svelte';
  import Remedies from '../components/Remedies.svelte';
  import Step from '../components/Step.svelte';
  import { EXAMPLE_NAMES, EXAMPLES, tableExample, type ExampleName } from '../examples/examples.ts';
  import { goTo } from '../lib/go-to.ts';
  import type { Shard } from './shard.svelte.ts';

  interface Props {
    shard: Shard;
    number?: number;
    /** The columns that the file should have. */
    wanted?: string[];
    /** Once it is known, only the columns that it uses are remarked on. */
    study?: Study;
    /** The example that others in the room hold. */
    suggested?: ExampleName;
    /** Whether the user has gone on to agree to the study. */
    finished?: boolean;
    disabled?: boolean;
    onexample?: (name: ExampleName) => void;
    /** For a host, which may have no rows. */
    oncoordinate?: () => void;
  }
  const {
    shard,
    number = 1,
    wanted,
    study,
    suggested,
    finished,
    disabled,
    onexample,
    oncoordinate,
  }: Props = $props();
  const { loaded, attempt } = $derived(shard);
  /** They are fetched with the first file, which a guest's first load does not wait for. */
  let parts = $state.raw<typeof import('./file-parts.ts')>();
  let isLost = $state(false);
  $effect(() => {
    if (loaded || attempt.state !== 'none')
      import('./file-parts.ts').then(
        (all) => (parts = all),
        () => (isLost = true),
      );
  });
  const { ColumnMapping, ColumnNames, LevelMapping, ReadChoices, TablePreview } = $derived({ ...parts });
  const example = $derived(loaded?.source.example);
  const renamed = $derived(loaded?.source.remapping.levels?.length ?? 0);
  let isRenaming = $state(false);
  $effect(() => {
    if (!shard.renaming) return;
    isRenaming = true;
    void tick().then(() => goTo('rename-values'));
  });
</script>

{#snippet examples()}
  {#each EXAMPLE_NAMES as name (name)}
    <button class="small" title={EXAMPLES[name].question} onclick={() => onexample?.(name)}>
      {EXAMPLES[name].title}
    </button>
  {/each}
{/snippet}

{#snippet renaming()}
  {#if loaded && LevelMapping}
    <div id="rename-values" tabindex="-1">
      <Fold
        title="Rename values"
        aside={renamed > 0 ? `${renamed} renamed` : 'to match the other sites'}
        bind:open={isRenaming}
      >
        <LevelMapping {shard} {loaded} />
      </Fold>
    </div>
  {/if}
{/snippet}

<Step
  {number}
  title="Your data"
  aside="Stays in this tab"
  done={Boolean(loaded)}
  finished={Boolean(loaded) &&
    attempt.state !== 'refused' &&
    attempt.state !== 'asking' &&
    (finished || Boolean(example))}
>
  {#snippet line()}
    <fieldset class="stack" {disabled}>
      {#if suggested && example?.name !== suggested && (!loaded || example)}
        <button class="primary large" onclick={() => onexample?.(suggested)}>
          Take a share of the {EXAMPLES[suggested].noun}
        </button>
      {/if}
      <div class:row={loaded} class="spread">
        {#if loaded}
          {@const { name, rows, columns } = loaded.summary}
          <p class="file">
            <strong>{name}</strong>
            <span class="soft small">{counted(rows, 'row')} × {counted(columns.length, 'column')}</span>
            <!-- A room opens with the question of a table. -->
            {#if example && (example.shard === undefined || !tableExample(example.name))}<span
                class="soft small"
              >
                {EXAMPLES[example.name].question}
              </span>{/if}
          </p>
        {/if}
        <FileDrop
          label="Data file"
          title={loaded ? 'Replace' : undefined}
          hint={loaded ? undefined : 'CSV, TSV, Excel, SPSS, Stata, SAS, Parquet or LIBSVM'}
          compact={Boolean(loaded)}
          onfile={(file) => shard.open(file)}
        />
      </div>
    </fieldset>
  {/snippet}
  {#snippet children(isOpen)}
    <fieldset class="stack body" {disabled}>
      {#if attempt.state === 'reading'}
        <div class="reading small">
          <span>Reading {attempt.name}</span>
          <progress aria-label="Share of the file read" value={attempt.share}></progress>
          <button class="small" onclick={() => shard.cancel()}>Cancel</button>
        </div>
      {:else if attempt.state === 'asking'}
        {@const { file } = attempt}
        <div class="note warning stack tight" role="alert">
          <p>
            You have mapped {loaded?.summary.name}, or chosen how it is read. Is {file.name} written and coded in
            the same way?
          </p>
          <div class="row">
            <button class="small" onclick={() => shard.open(file, true)}>Keep my mappings</button>
            <button class="small" onclick={() => shard.open(file, false)}>Start afresh</button>
            <button class="quiet small" onclick={() => shard.cancel()}>Cancel</button>
          </div>
        </div>
      {:else if attempt.state === 'refused'}
        {@const { message, remedies, source } = attempt}
        <div class="note error row spread" role="alert">
          <p>
            {message}
            {#if loaded}This tab still holds {loaded.summary.name} as it was.{/if}
            <Remedies {remedies} {shard} {source} />
          </p>
          {#if loaded}<button class="small" onclick={() => shard.cancel()}>Dismiss</button>{/if}
        </div>
        {#if source && ReadChoices}<ReadChoices
            options={source.options}
            onchange={(options) => shard.read({ ...source, options })}
          />{/if}
      {/if}

      {#if isLost && !parts}<p class="note error" role="alert">
          A part of this page did not load. Reload it.
        </p>{/if}
      {#if loaded}
        {@const { source, summary } = loaded}
        {@const onColumns = study
          ? parts?.remarksFor(summary.columns, study, wanted?.includes(study.target))
          : parts?.gatherRemarks(summary.columns)}
        {#if example && isOpen}
          {@const { credit, shards } = EXAMPLES[example.name]}
          <p class="soft small">
            {credit}
            {#if (example.shard ?? 0) >= shards}All {shards} shares are taken, so these rows repeat another tab’s.{/if}
          </p>
        {/if}
        {#if isOpen && TablePreview && !(example && EXAMPLES[example.name].isImages)}<TablePreview
            preview={summary.preview}
          />{/if}
        {#each isOpen ? [...summary.remarks, ...(onColumns ?? [])] : [] as { message, remedies }, index (index)}
          <p class="note">
            {message}{#if !example}<Remedies {remedies} {shard} />{/if}
          </p>
        {/each}
        {#if wanted && ColumnMapping}<ColumnMapping {shard} {loaded} {wanted} />{/if}
        {#if isOpen && ReadChoices && LevelMapping}<div class="stack tight">
            {#if example}
              <Fold title="Other examples"><div class="row">{@render examples()}</div></Fold>
            {:else if attempt.state !== 'refused'}
              <ReadChoices
                options={source.options}
                detected={summary.detected}
                ambiguities={summary.ambiguities}
                onchange={(options) => shard.read({ ...source, options })}
              />
            {/if}
            {#if ColumnNames && summary.detected.header === false}<ColumnNames {shard} {loaded} />{/if}
            {@render renaming()}
          </div>{:else if shard.renaming}{@render renaming()}{/if}
      {:else if onexample && !suggested}
        <div class="row">
          <span class="soft small">No file at hand? Take a share of an example:</span>{@render examples()}
        </div>
      {/if}
      {#if oncoordinate && !loaded}
        <div class="row">
          <span class="soft small">Only the other sites have data?</span>
          <button class="small" onclick={oncoordinate}>Coordinate without rows</button>
        </div>
      {/if}
    </fieldset>
  {/snippet}
</Step>

<style>
  fieldset {
    gap: 0.9rem;
  }
  .body:not(:has(:global(*))) {
    display: none;
  }
  .file {
    flex: 1;
    overflow-wrap: anywhere;
  }
  .file span {
    display: inline-block;
  }
  .file strong {
    margin-right: 0.4rem;
  }
  .reading {
    display: grid;
    grid-template-columns: fit-content(45%) 1fr auto;
    align-items: center;
    gap: 0.75rem;
    overflow-wrap: anywhere;
  }
</style>
