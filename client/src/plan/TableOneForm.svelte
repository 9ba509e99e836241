<script lang="ts">
  import type { TableOneSpec } from '#shared/analyses/describe/spec.ts';
  import Fold from '../components/Fold.svelte';
  import SelectField from '../components/SelectField.svelte';
  import type { ShardSummary } from '../worker/shard-summary.ts';

  type Options = Partial<Omit<TableOneSpec, 'minCount'>>;
  interface Props {
    json: string;
    /** What the options give, with their defaults settled. */
    spec?: TableOneSpec;
    shard?: ShardSummary;
    onchange: (json: string) => void;
  }
  const { json, spec, shard, onchange }: Props = $props();

  const suiting = $derived(
    shard?.columns.flatMap(({ name, unsuitable, values }) =>
      unsuitable || values?.length === 0 ? [] : name,
    ) ?? [],
  );
  const { by = null, weights = null, columns: named, categorical = [] }: Options = $derived(JSON.parse(json));
  const columns = $derived(named ?? spec?.columns ?? []);
  const typeOf = (name: string) => shard?.columns.find((column) => column.name === name)?.type;
  /** One that is chosen stays on offer, since its expression may only be half typed. */
  const all = $derived(
    [
      ...new Set([...(shard?.columns.map(({ name }) => name) ?? []), ...columns, by ?? '', weights ?? '']),
    ].filter(Boolean),
  );
  const choices = (names: string[]) => [
    [null, 'none'] as const,
    ...names.map((name) => [name, name] as const),
  ];

  function change(changes: Options) {
    const next = { by, weights, columns, categorical, ...changes };
    next.columns = next.columns.filter((name) => name !== next.by && name !== next.weights);
    next.categorical = next.categorical.filter((name) => next.columns.includes(name));
    onchange(JSON.stringify(next));
  }
</script>

{#snippet chips(names: string[], chosen: string[], choose: (chosen: string[]) => void)}
  {#each names as name (name)}
    <label class="check chip">
      <input
        type="checkbox"
        bind:checked={
          () => chosen.includes(name),
          (isOn) => choose(isOn ? [...chosen, name] : chosen.filter((other) => other !== name))
        }
      />
      {name}
    </label>
  {/each}
{/snippet}

<div class="fields">
  <SelectField label="By" options={choices(all)} value={by} onchange={(by) => change({ by })} />
  <SelectField
    label="Weights"
    options={choices(all.filter((name) => typeOf(name) !== 'text'))}
    value={weights}
    onchange={(weights) => change({ weights })}
  />
</div>
<fieldset class="row">
  <legend>Columns</legend>
  {@render chips(
    all.filter((name) => name !== by && name !== weights),
    columns,
    (columns) => change({ columns }),
  )}
  <button class="quiet small" onclick={() => change({ columns: suiting })}>All</button>
  <button class="quiet small" onclick={() => change({ columns: [] })}>None</button>
</fieldset>
<Fold
  title="Numbers that are categories"
  aside={categorical.filter((name) => typeOf(name) !== 'text').join(', ') || 'none'}
>
  <fieldset class="row">
    <legend class="visually-hidden">Categories</legend>
    {@render chips(
      columns.filter((name) => typeOf(name) !== 'text'),
      categorical,
      (categorical) => change({ categorical }),
    )}
  </fieldset>
</Fold>

<style>
  fieldset {
    gap: 0.35rem;
  }
  legend {
    margin-bottom: 0.35rem;
  }
</style>
