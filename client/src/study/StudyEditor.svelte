<script lang="ts">
  import type { TopologyName } from '#shared/graph/topologies.ts';
  import { FAMILY_NAMES } from '#shared/families/index.ts';
  import type { Study } from '#shared/study/study.ts';
  import Check from '../components/Check.svelte';
  import Fold from '../components/Fold.svelte';
  import NumberField from '../components/NumberField.svelte';
  import SelectField from '../components/SelectField.svelte';
  import type { ShardSummary } from '../worker/shard-summary.ts';
  import AdvancedSettings from './AdvancedSettings.svelte';
  import FeaturePicker from './FeaturePicker.svelte';
  import { columnNamed, formOf, withTarget, type StudyForm } from './form.ts';
  import PositiveValues from './PositiveValues.svelte';
  import StudyFile from './StudyFile.svelte';

  interface Props {
    form: StudyForm;
    /** What the form gives, if it is valid. */
    study?: Study;
    shard?: ShardSummary;
    topology: TopologyName;
    onchange: (form: StudyForm) => void;
    ontopology: (topology: TopologyName) => void;
  }
  const { form, study, shard, topology, onchange, ontopology }: Props = $props();

  const SUITS = { logistic: 'For a yes or no', squared: 'For a quantity', poisson: 'For a count' };
  const FOLDS = [3, 5, 10];

  const change = (changes: Partial<StudyForm>): void => onchange({ ...form, ...changes });
  const names = $derived(form.candidates.map(({ name }) => [name, name || '(unnamed)'] as const));
  const textColumns = $derived(
    new Set(shard?.columns.filter(({ type }) => type === 'text').map(({ name }) => name)),
  );
</script>

<div class="fields">
  <SelectField
    label="Target"
    hint="The column to predict"
    options={names}
    value={form.target}
    onchange={(target) => onchange(withTarget(form, target, shard))}
  />
  <SelectField
    label="Loss"
    hint={SUITS[form.loss]}
    options={FAMILY_NAMES.map((name) => [name, name] as const)}
    value={form.loss}
    onchange={(loss) => change({ loss, lossIsChosen: true })}
  />
  <div>
    <NumberField
      label="L1 penalty"
      min={0}
      placeholder={form.crossValidation ? 'to be chosen' : '0'}
      disabled={Boolean(form.crossValidation)}
      value={form.crossValidation ? undefined : form.l1}
      onchange={(l1) => change({ l1 })}
    />
    <div class="small">
      <Check
        label="Choose for me"
        disabled={Boolean(form.privacy)}
        checked={Boolean(form.crossValidation)}
        onchange={(isOn) =>
          change(isOn ? { crossValidation: { folds: 5 }, method: 'p2d2' } : { crossValidation: null })}
      />
    </div>
  </div>
</div>

{#if form.crossValidation}
  {@const { folds, rule = 'min' } = form.crossValidation}
  <div class="fields">
    <SelectField
      label="Cross-validation"
      options={[...new Set([...FOLDS, folds, 'sites' as const])].map(
        (each) => [each, each === 'sites' ? 'leave one site out' : `${each} folds`] as const,
      )}
      value={folds}
      onchange={(folds) => change({ crossValidation: { folds, rule } })}
    />
    <SelectField
      label="Take the strength with"
      options={[
        ['min', 'the least error'],
        ['1se', 'one standard error more'],
      ] as const}
      value={rule}
      onchange={(rule) => change({ crossValidation: { folds, rule } })}
    />
  </div>
{/if}

{#if form.loss === 'logistic'}
  <PositiveValues
    known={(shard && columnNamed(shard, form.target)?.values) ?? []}
    positive={form.positive}
    onchange={(positive) => change({ positive })}
  />
{:else if form.loss === 'poisson'}
  <SelectField
    label="Exposure"
    hint="Time or size that each count is taken over"
    options={[[null, 'none'] as const, ...names.filter(([name]) => name !== form.target)]}
    value={form.exposure ?? null}
    onchange={(exposure: string | null) => change({ exposure })}
  />
{/if}

<div class="stack tight">
  <FeaturePicker {form} {textColumns} onchange={(candidates) => change({ candidates })} />
  <Fold title="Advanced" aside="ridge, held-out rows, method, privacy">
    <StudyFile {study} onload={(saved) => onchange(formOf(saved, shard))} />
    <AdvancedSettings {form} {change} {topology} {ontopology} />
  </Fold>
</div>
