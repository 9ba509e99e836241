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
  import { FEWEST_AGENTS, MOST_AGENTS, type Settings } from './settings.ts';

  interface Props {
    settings: Settings;
    shard: Shard;
    /** What the settings come to. */
    options?: StudyOptions;
    change: (changes: Partial<Settings>) => void;
  }
  const { settings, shard, options, change }: Props = $props();
  const own = $derived(shard.loaded?.source.example ? undefined : shard.loaded);

  /** While a number is being typed, it may be out of range. */
  function setAgents(agents = 0) {
    if (Number.isInteger(agents) && agents >= FEWEST_AGENTS && agents <= MOST_AGENTS)
      change({ agents, edits: [] });
  }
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
    onchange={(data: Settings['data']) => change({ data, target: '', l1: null, l2: null, steps: [] })}
  />
  {#if settings.data === 'own'}
    <FileDrop
      label="Data file"
      title={own?.summary.name}
      compact={Boolean(own)}
      onfile={(file) => shard.open(file)}
    />
    {#if own && options}
      {@const { source, summary } = own}
      <ReadChoices
        options={source.options}
        detected={summary.detected}
        ambiguities={summary.ambiguities}
        onchange={(options) => shard.read({ ...source, options })}
      />
      <SelectField
        label="Target"
        options={summary.columns.map(({ name }) => [name, name] as const)}
        value={options.target}
        onchange={(target) => change({ target })}
      />
    {/if}
  {/if}
  <div class="fields">
    <NumberField
      label="Agents"
      hint="{FEWEST_AGENTS} to {MOST_AGENTS}"
      min={FEWEST_AGENTS}
      max={MOST_AGENTS}
      value={settings.agents}
      onchange={setAgents}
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
      value={settings.seed}
      onchange={(seed) => seed !== undefined && change({ seed, edits: [] })}
    />
    <NumberField
      label="L1 penalty"
      min={0}
      placeholder={String(options?.l1 ?? 0)}
      value={settings.l1}
      onchange={(l1) => change({ l1: l1 ?? null })}
    />
    <NumberField
      label="L2 penalty"
      min={0}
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
