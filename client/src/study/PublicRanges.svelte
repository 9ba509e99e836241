<script lang="ts">
  import { isInForce } from '#shared/study/option.ts';
  import { OPTIONS } from '#shared/study/options.ts';
  import Fold from '../components/Fold.svelte';
  import { featureCandidates, withColumns, type Candidate } from './candidates.ts';
  import type { Editing } from './form.ts';
  import RangeInput from './RangeInput.svelte';

  const { form, change }: Editing = $props();

  const MOST_SHOWN = 60;
  const used = $derived(featureCandidates(form).filter(({ used }) => used));
  const numeric = $derived(used.filter(({ type }) => type === 'numeric'));
  const declared = $derived(used.filter(({ range, levels }) => range ?? levels).length);

  const declare = (which: Candidate[], changes: Partial<Candidate>): void =>
    change({ candidates: withColumns(form, which, changes) });

  function levelsIn(text: string): string[] | undefined {
    const levels = text
      .split(';')
      .map((level) => level.trim())
      .filter(Boolean);
    return levels.length > 0 ? levels : undefined;
  }
</script>

<Fold setting="targetRange" title={OPTIONS.targetRange.label} aside="{declared} of {used.length} declared">
  <p class="soft small">
    What you leave blank is estimated privately, at a cost in accuracy. Give only what is common knowledge,
    not what your rows show.
  </p>
  <div class="ranges small">
    {#if isInForce(OPTIONS.targetRange, form)}
      <RangeInput
        name={form.target}
        range={form.targetRange}
        onchange={(targetRange) => change({ targetRange })}
      />
    {/if}
    {#if numeric.length > 1}
      <RangeInput name="Every numeric feature" onchange={(range) => declare(numeric, { range })} />
    {/if}
    {#each used.slice(0, MOST_SHOWN) as candidate (candidate.name)}
      {@const { name, type, range, levels } = candidate}
      {#if type === 'numeric'}
        <RangeInput {name} {range} onchange={(range) => declare([candidate], { range })} />
      {:else}
        <span>{name}</span>
        <input
          class="levels"
          aria-label="Levels of {name}"
          placeholder="one level; another"
          value={levels?.join('; ')}
          onchange={(event) => declare([candidate], { levels: levelsIn(event.currentTarget.value) })}
        />
      {/if}
    {/each}
  </div>
</Fold>

<style>
  .ranges {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    align-items: center;
    gap: 0.35rem 0.5rem;
  }
  .levels {
    grid-column: span 2;
  }
</style>
