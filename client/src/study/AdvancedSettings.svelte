<script lang="ts">
  import { TOPOLOGY_NAMES, type TopologyName } from '#shared/graph/topologies.ts';
  import { METHOD_NAMES, methodTitle } from '#shared/optim/methods/index.ts';
  import Check from '../components/Check.svelte';
  import NumberField from '../components/NumberField.svelte';
  import SelectField from '../components/SelectField.svelte';
  import type { StudyForm } from './form.ts';
  import PrivacySettings from './PrivacySettings.svelte';

  interface Props {
    form: StudyForm;
    change: (changes: Partial<StudyForm>) => void;
    topology: TopologyName;
    ontopology: (topology: TopologyName) => void;
  }
  const { form, change, topology, ontopology }: Props = $props();

  const SHARES = [0, 0.1, 0.2, 0.25, 0.3, 0.5];
  const holdout = $derived(form.holdout ?? 0);
  const method = $derived(form.method ?? 'p2d2');
  const isPrivate = $derived(Boolean(form.privacy));
</script>

<section class="stack tight">
  <h3>Penalty and bounds</h3>
  <div class="fields">
    <NumberField
      label="L2 (ridge)"
      placeholder="0"
      min={0}
      value={form.l2}
      onchange={(l2) => change({ l2 })}
    />
    <NumberField
      label="Lower bound"
      placeholder="none"
      value={form.lower}
      onchange={(lower) => change({ lower })}
    />
    <NumberField
      label="Upper bound"
      placeholder="none"
      value={form.upper}
      onchange={(upper) => change({ upper })}
    />
  </div>
  <Check
    label="Non-negative coefficients"
    checked={form.lower === 0}
    onchange={(isOn) => change({ lower: isOn ? 0 : null })}
  />
</section>

<section class="stack tight">
  <h3>Rows</h3>
  <div class="fields">
    <SelectField
      label="Missing numbers"
      options={[
        ['drop', 'drop the row'],
        ['mean', 'use the pooled mean'],
      ] as const}
      value={form.missing ?? 'drop'}
      onchange={(missing) => change({ missing })}
    />
    <SelectField
      label="Held out to evaluate"
      disabled={isPrivate}
      options={[...new Set([...SHARES, holdout])].map(
        (share) => [share, share ? `${100 * share}% of rows` : 'none'] as const,
      )}
      value={holdout}
      onchange={(holdout) => change({ holdout })}
    />
    <NumberField
      label="Seed"
      placeholder="1"
      min={0}
      value={form.seed}
      onchange={(seed) => change({ seed })}
    />
  </div>
  <div class="row checks">
    <Check
      label="Intercept"
      checked={form.intercept ?? true}
      onchange={(intercept) => change({ intercept })}
    />
    <Check
      label="Standardise columns"
      checked={form.standardize ?? true}
      onchange={(standardize) => change({ standardize })}
    />
    <Check
      label="Unit-length rows"
      checked={form.normalizeRows ?? false}
      onchange={(normalizeRows) => change({ normalizeRows })}
    />
  </div>
</section>

<section class="stack tight">
  <h3>Method and network</h3>
  <div class="fields">
    <SelectField
      label="Method"
      disabled={isPrivate}
      options={METHOD_NAMES.map((name) => [name, methodTitle(name)] as const)}
      value={method}
      onchange={(method) => change({ method, mu: null, alpha: null })}
    />
    <SelectField
      label="Topology"
      options={TOPOLOGY_NAMES.map((name) => [name, name === 'auto' ? 'automatic' : name] as const)}
      value={topology}
      onchange={ontopology}
    />
  </div>
  <div class="fields">
    {#if method !== 'p2d2'}
      <NumberField
        label="Step μ"
        placeholder="automatic"
        min={0}
        value={form.mu}
        onchange={(mu) => change({ mu })}
      />
      <NumberField
        label="Step α"
        placeholder="automatic"
        min={0}
        value={form.alpha}
        onchange={(alpha) => change({ alpha })}
      />
    {/if}
    <NumberField
      label="Tolerance"
      placeholder="1e-7"
      min={0}
      value={form.tolerance}
      onchange={(tolerance) => change({ tolerance })}
    />
    <NumberField
      label="Most rounds"
      placeholder="200000"
      min={1}
      value={form.maxRounds}
      onchange={(maxRounds) => change({ maxRounds })}
    />
  </div>
  <Check
    label="Go on without a silent peer, unasked"
    hint="The totals before and after show the others that peer’s sums."
    checked={form.dropSilentPeers ?? false}
    onchange={(dropSilentPeers) => change({ dropSilentPeers })}
  />
</section>

<section class="stack tight">
  <h3>Privacy</h3>
  <PrivacySettings {form} {change} />
</section>

<style>
  section {
    padding-top: 0.9rem;
    border-top: 1px solid var(--rule);
  }
  h3 {
    font: 500 1.1rem var(--serif);
  }
  .checks {
    gap: 0 1.25rem;
  }
</style>
