<script lang="ts">
  import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
  import { ENTRANTS, titleOf } from '#shared/lab/entrants.ts';
  import type { StudyOptions } from '#shared/study/draft.ts';
  import Check from '../components/Check.svelte';
  import FileDrop from '../components/FileDrop.svelte';
  import NumberField from '../components/NumberField.svelte';
  import ReadChoices from '../components/ReadChoices.svelte';
  import SelectField from '../components/SelectField.svelte';
  import type { Shard } from '../data/shard.svelte.ts';
  import { EXAMPLES, LAB_EXAMPLES } from '../examples/examples.ts';
  import type { OwnTarget } from './own-target.ts';
  import { FEWEST_AGENTS, MOST_AGENTS, MOST_PENALTY, MOST_SEED, type Settings } from './settings.ts';

  interface Props {
    settings: Settings;
    shard: Shard;
    own?: OwnTarget;
    /** What the settings come to. */
    options?: StudyOptions;
    change: (changes: Partial<Settings>) => void;
  }
  const { settings, shard, own, options, change }: Props = $props();
  const file = $derived(own && shard.loaded);
</script>

<section class="card" aria-label="Settings">
  <SelectField
    label="Data"
    hint={settings.data === 'own'
      ? undefined
      : `${EXAMPLES[settings.data].question} ${EXAMPLES[settings.data].credit}`}
    options={[
      ...LAB_EXAMPLES.map((name) => [name, EXAMPLES[name].title] as const),
      ['own', 'Your own file'] as const,
    ]}
    value={settings.data}
    onchange={(data: Settings['data']) =>
      change({ data, target: '', positive: '', l1: null, l2: null, steps: [] })}
  />
  {#if settings.data === 'own'}
    <FileDrop
      label="Data file"
      title={file?.summary.name}
      compact={Boolean(file)}
      onfile={(next) => shard.open(next, false)}
    />
    {#if own && file}
      {@const { source, summary } = file}
      <ReadChoices
        options={source.options}
        detected={summary.detected}
        ambiguities={summary.ambiguities}
        onchange={(options) => shard.read({ ...source, options })}
      />
      <SelectField
        label="Target"
        options={summary.columns.map(({ name }) => [name, name] as const)}
        value={own.target}
        onchange={(target) => change({ target, positive: '' })}
      />
      {#if own.classes.length > 2}
        <SelectField
          label="Class to predict"
          hint="It is set against all the others. A room can fit every class at once."
          options={own.classes.map((name) => [name, name] as const)}
          value={own.positive[0]}
          onchange={(positive) => change({ positive })}
        />
      {/if}
    {/if}
  {/if}
  <div class="fields">
    <NumberField
      label="Agents"
      hint="{FEWEST_AGENTS} to {MOST_AGENTS}"
      min={FEWEST_AGENTS}
      max={MOST_AGENTS}
      isWhole
      value={settings.agents}
      onchange={(agents) => change({ agents, edits: [] })}
    />
    <SelectField
      label="Split"
      options={[
        ['even', 'even'],
        ['skewed', 'by label'],
      ] as const}
      value={settings.split}
      onchange={(split) => change({ split })}
    />
    <SelectField
      label="Topology"
      options={TOPOLOGY_NAMES.map((name) => [name, name === 'auto' ? 'automatic' : name] as const)}
      value={settings.topology}
      onchange={(topology) => change({ topology, edits: [] })}
    />
    <NumberField
      label="Seed"
      min={0}
      max={MOST_SEED}
      isWhole
      value={settings.seed}
      onchange={(seed) => change({ seed, edits: [] })}
    />
    <NumberField
      label="L1 penalty"
      min={0}
      max={MOST_PENALTY}
      placeholder={String(options?.l1 ?? 0)}
      value={settings.l1}
      onchange={(l1) => change({ l1: l1 ?? null })}
    />
    <NumberField
      label="L2 penalty"
      min={0}
      max={MOST_PENALTY}
      placeholder={String(options?.l2 ?? 0)}
      value={settings.l2}
      onchange={(l2) => change({ l2: l2 ?? null })}
    />
  </div>
  <fieldset>
    <legend>Methods</legend>
    {#each ENTRANTS as entrant (entrant)}
      <Check
        label={titleOf(entrant)}
        checked={settings.methods.includes(entrant)}
        onchange={(isOn) =>
          change({
            methods: ENTRANTS.filter((other) =>
              other === entrant ? isOn : settings.methods.includes(other),
            ),
          })}
      />
    {/each}
  </fieldset>
</section>

<style>
  .fields {
    grid-template-columns: repeat(auto-fit, minmax(7rem, 1fr));
  }
</style>
