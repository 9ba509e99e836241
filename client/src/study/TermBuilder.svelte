<script lang="ts">
  import { termText } from '#shared/study/formula.ts';
  import Fold from '../components/Fold.svelte';
  import SelectField from '../components/SelectField.svelte';
  import { featureCandidates, plainType, type StudyForm } from './candidates.ts';
  import type { Editing } from './form.ts';
  import FormulaBox from './FormulaBox.svelte';
  import ReferenceLevels from './ReferenceLevels.svelte';
  import {
    shapeOf,
    SHAPES,
    withInteraction,
    withoutTerm,
    withPlainColumns,
    withShape,
    type Shape,
  } from './term-actions.ts';
  import { reads, termsOf } from './terms.ts';

  interface Props extends Editing {
    /** Takes a form whose formula and ticks are in step already. */
    onchange: (form: StudyForm) => void;
  }
  const { form, change, shard, onchange }: Props = $props();

  const MOST_SHOWN = 40;
  const MOST_ASIDE = 3;
  let chosen = $state<string>();
  let crossed = $state<string>();

  const terms = $derived(termsOf(form));
  const columns = $derived(featureCandidates(form));
  const column = $derived(
    columns.find(({ name }) => name === chosen) ?? columns.find(({ used }) => used) ?? columns.at(0),
  );
  const others = $derived(
    terms.filter((term) =>
      term.every((each) => each.kind !== 'offset' && !(column && reads(each, column.name))),
    ),
  );
  const other = $derived(others.find((term) => termText(term) === crossed) ?? others.at(0));
  const built = $derived(
    terms.filter((term) => term.length > 1 || !['column', 'factor'].includes(term[0].kind)),
  );
  // Plain columns have their ticks, so among very many terms they give way.
  const shown = $derived(terms.length > MOST_SHOWN ? built.slice(0, MOST_SHOWN) : terms);
  const aside = $derived(
    built.slice(0, MOST_ASIDE).map(termText).join(', ') + (built.length > MOST_ASIDE ? ', …' : ''),
  );
  const inUse = $derived(new Set(terms.flat().map(({ text }) => text)));
</script>

<Fold setting="formula" title="Terms" aside={aside || 'interactions, splines, reference levels'}>
  <FormulaBox {form} {change} {shard} />
  <div class="row terms" role="group" aria-label="In the model">
    {#each shown as term (termText(term))}
      <button
        class="chip"
        aria-label="Remove {termText(term)}"
        onclick={() => onchange(withoutTerm(form, term))}
      >
        {termText(term)} <span class="soft">×</span>
      </button>
    {/each}
    {#if terms.length > shown.length}<span class="soft small">
        and {terms.length - shown.length} more
      </span>{/if}
    {#if form.formula}
      <button class="quiet small" onclick={() => onchange(withPlainColumns(form))}>Plain columns only</button>
    {/if}
  </div>
  {#if column}
    <div class="fields">
      <SelectField
        label="Build on"
        options={columns.map(({ name }) => [name, name || '(unnamed)'] as const)}
        value={column.name}
        onchange={(name) => (chosen = name)}
      />
      {#if other}
        <SelectField
          label="Cross it with"
          options={others.map((term) => [termText(term), termText(term)] as const)}
          value={termText(other)}
          onchange={(text) => (crossed = text)}
        />
        <button class="cross" onclick={() => onchange(withInteraction(form, column, other))}>
          Add interaction
        </button>
      {/if}
    </div>
    {#if plainType(column, shard) === 'numeric'}
      <div class="row terms" role="group" aria-label="How {column.name} enters">
        {#each Object.keys(SHAPES) as Shape[] as shape (shape)}
          <button
            class="small"
            aria-pressed={inUse.has(shapeOf(column, shape).text)}
            onclick={() => {
              chosen = column.name;
              onchange(withShape(form, column, shape, shard));
            }}
          >
            {SHAPES[shape].words}
          </button>
        {/each}
      </div>
    {/if}
  {/if}
  <ReferenceLevels {form} {change} {shard} />
</Fold>

<style>
  .terms {
    gap: 0.35rem;
  }
  .chip {
    font-weight: 400;
    text-align: left;
  }
  .cross {
    align-self: end;
  }
</style>
