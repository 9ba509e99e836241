<script lang="ts">
  import { matchKey } from '#shared/data/table.ts';
  import { listed } from '#shared/wording.ts';
  import Fold from '../components/Fold.svelte';
  import { featureCandidates, withColumns, type Candidate } from './candidates.ts';
  import type { Editing } from './form.ts';

  const { form, change, shard }: Editing = $props();

  const MOST_SHOWN = 40;
  let search = $state('');
  const all = $derived(featureCandidates(form));
  const used = $derived(all.filter(({ used }) => used));
  const found = $derived(all.filter(({ name }) => matchKey(name).includes(matchKey(search))));
  const shown = $derived(found.slice(0, MOST_SHOWN));
  const flawed = $derived(all.filter(({ used, flaw }) => flaw && !used));
  // Columns that hold words in this shard are categories already.
  const textColumns = $derived(
    new Set(shard?.columns.flatMap(({ type, name }) => (type === 'text' ? name : []))),
  );
  const numbers = $derived(shown.filter(({ used, name }) => used && !textColumns.has(name)));

  const set = (which: Candidate[], changes: Partial<Candidate>): void =>
    change({ candidates: withColumns(form, which, changes) });
  const merges = $derived(form.privacy ? [] : (form.merge ?? []));
  const suitable = $derived(found.filter(({ flaw }) => !flaw));
</script>

{#snippet picker()}
  <fieldset class="stack tight">
    <legend class="visually-hidden">Features</legend>
    {#if all.length > MOST_SHOWN}
      <input type="search" aria-label="Find a column" placeholder="Find a column" bind:value={search} />
    {/if}
    <div class="row chips">
      {#each shown as candidate (candidate.name)}
        <label class="check chip">
          <input type="checkbox" bind:checked={() => candidate.used, (used) => set([candidate], { used })} />
          {candidate.name || '(unnamed)'}
        </label>
      {/each}
      {#if found.length > shown.length}<span class="soft small">
          and {found.length - shown.length} more
        </span>{/if}
      <span class="both">
        <button class="quiet small" onclick={() => set(suitable, { used: true })}>All</button>
        <button class="quiet small" onclick={() => set(found, { used: false })}>None</button>
      </span>
    </div>
  </fieldset>
  {#if numbers.length > 0}
    {@const coded = used.filter(({ type }) => type === 'categorical').map(({ name }) => name)}
    <Fold
      setting="categorical"
      title="Numbers that are categories"
      aside={coded.slice(0, 6).join(', ') || 'none'}
    >
      <fieldset class="row chips">
        <legend class="visually-hidden">Categories</legend>
        {#each numbers as candidate (candidate.name)}
          <label class="check chip">
            <input
              type="checkbox"
              bind:checked={
                () => candidate.type === 'categorical',
                (isOn) => set([candidate], { type: isOn ? 'categorical' : 'numeric' })
              }
            />
            {candidate.name}
          </label>
        {/each}
      </fieldset>
    </Fold>
  {/if}
{/snippet}

<div class="stack tight" data-setting="features">
  {#if all.length > MOST_SHOWN}
    <Fold title="Features" aside="{used.length} of {all.length}">{@render picker()}</Fold>
  {:else}
    <p class="small"><strong>Features</strong> <span class="soft">{used.length} of {all.length}</span></p>
    {@render picker()}
  {/if}
  {#each new Set(flawed.map(({ flaw }) => flaw)) as flaw (flaw)}
    {@const names = flawed.filter((candidate) => candidate.flaw === flaw).map(({ name }) => name)}
    <p class="soft small">Left out ({flaw}): {listed(names)}.</p>
  {/each}
  {#each merges as merge (merge)}
    <p class="soft small" data-setting="merge">
      In "{merge.column}", {listed(merge.levels)} count as one level.
      <button
        class="quiet small"
        onclick={() => change({ merge: form.merge?.filter((each) => each !== merge) })}
      >
        Keep apart
      </button>
    </p>
  {/each}
</div>

<style>
  .both {
    white-space: nowrap;
  }
  .chips {
    gap: 0.35rem;
  }
</style>
