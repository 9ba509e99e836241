<script lang="ts">
  import type { Snippet } from 'svelte';
  import { isPublished } from '#shared/optim/methods/index.ts';
  import { isInForce, SECTIONS } from '#shared/study/option.ts';
  import { CV_RULES, OPTION_LIST, OPTIONS } from '#shared/study/options.ts';
  import type { Study } from '#shared/study/study.ts';
  import Check from '../components/Check.svelte';
  import Fold from '../components/Fold.svelte';
  import SelectField from '../components/SelectField.svelte';
  import type { ShardSummary } from '../worker/shard-summary.ts';
  import { SAFEGUARDS } from '../plan/form.ts';
  import FeaturePicker from './FeaturePicker.svelte';
  import { takesReferenceClass, type StudyForm } from './candidates.ts';
  import { changed } from './form.ts';
  import PositiveValues from './PositiveValues.svelte';
  import PrivacySettings from './PrivacySettings.svelte';
  import ReferenceClass from './ReferenceClass.svelte';
  import Settings from './Settings.svelte';
  import PublicRanges from './PublicRanges.svelte';
  import UnpenalisedPicker from './UnpenalisedPicker.svelte';
  import TermBuilder from './TermBuilder.svelte';

  interface Props {
    form: StudyForm;
    /** What the form gives, if it is valid. */
    study?: Study;
    shard?: ShardSummary;
    onchange: (form: StudyForm) => void;
    /** If the study is all that the plan has, its form also has what is the plan's: the safeguards, and these. */
    whole?: { topology: Snippet; file: Snippet };
  }
  const { form, study, shard, onchange, whole }: Props = $props();

  const FOLDS = [3, 5, 10];
  const HEADINGS: Record<string, string> = { Penalty: 'Penalty and bounds', Method: 'Steps and stopping' };

  const change = (changes: Partial<StudyForm>): void => onchange(changed(form, changes, shard));
  const simple = $derived(
    OPTION_LIST.filter(
      ([name, each]) =>
        each.kind !== 'custom' &&
        each.applies?.(form) !== false &&
        (whole || !SAFEGUARDS.some((own) => own === name)),
    ),
  );
  const upFront = (isMethod: boolean) =>
    simple.filter(([, { firstScreen, section }]) => firstScreen && (section === 'Method') === isMethod);
  const selfTuning = $derived(form.method && !isPublished(form.method) ? form.method : 'p2d2');
  const advanced = (here: string) => simple.filter(([, each]) => each.section === here && !each.firstScreen);
</script>

<Settings {form} {change} options={upFront(false)}>
  {#snippet under(name)}
    {#if name === 'l1'}
      <div class="small" data-setting="crossValidation">
        <Check
          label="Choose for me"
          disabled={Boolean(form.privacy)}
          checked={Boolean(form.crossValidation)}
          onchange={(isOn) =>
            change(isOn ? { crossValidation: { folds: 5 }, method: selfTuning } : { crossValidation: null })}
        />
      </div>
    {/if}
  {/snippet}
</Settings>

{#if form.crossValidation}
  {@const { folds, rule = 'min' } = form.crossValidation}
  <div class="fields">
    <SelectField
      label={OPTIONS.crossValidation.label}
      options={[...new Set([...FOLDS, folds, 'sites' as const])].map(
        (each) => [each, each === 'sites' ? 'leave one site out' : `${each} folds`] as const,
      )}
      value={folds}
      onchange={(folds) => change({ crossValidation: { folds, rule } })}
    />
    <SelectField
      label="Take the strength with"
      options={Object.entries(CV_RULES) as [typeof rule, string][]}
      value={rule}
      onchange={(rule) => change({ crossValidation: { folds, rule } })}
    />
  </div>
{/if}

{#if isInForce(OPTIONS.positive, form) && (form.event || !isInForce(OPTIONS.event, form))}
  <PositiveValues {form} {change} {shard} />
{:else if takesReferenceClass(form)}
  <ReferenceClass {form} {change} {shard} />
{/if}

<Settings {form} {change} options={upFront(true)} isRoomy>
  {@render whole?.topology()}
</Settings>

<div class="stack tight">
  <FeaturePicker {form} {change} {shard} />
  <TermBuilder {form} {change} {shard} {onchange} />
  <Fold title="Advanced" aside="site effects, subgroups, missing cells, ridge{whole ? ', privacy' : ''}">
    {@render whole?.file()}
    {#each SECTIONS.filter((each) => (each === 'Privacy' && (whole || form.privacy)) || advanced(each).length > 0) as here (here)}
      <section class="stack tight">
        <h3>{HEADINGS[here] ?? here}</h3>
        <Settings {form} {change} options={advanced(here)} />
        {#if here === 'Penalty'}
          <Check
            label="Non-negative coefficients"
            checked={form.lower === 0}
            onchange={(isOn) => change({ lower: isOn ? 0 : null })}
          />
          <UnpenalisedPicker {form} {change} {study} />
        {:else if here === 'Privacy'}
          {#if whole}<PrivacySettings {form} {change} />{/if}
          {#if form.privacy}<PublicRanges {form} {change} />{/if}
        {/if}
      </section>
    {/each}
  </Fold>
</div>

<style>
  section {
    padding-top: 0.9rem;
    border-top: 1px solid var(--rule);
  }
  h3 {
    font: 500 1.1rem var(--serif);
  }
</style>
