<script lang="ts">
  import { ANALYSES } from '#shared/analyses/index.ts';
  import type { PlanReview } from '#shared/analyses/review.ts';
  import type { TopologyName } from '#shared/graph/topologies.ts';
  import { MAX_ANALYSES, REGRESSION } from '#shared/plan/plan.ts';
  import { OPTION_LIST } from '#shared/study/options.ts';
  import { counted, present } from '#shared/wording.ts';
  import Fold from '../components/Fold.svelte';
  import Remedies from '../components/Remedies.svelte';
  import type { Shard } from '../data/shard.svelte.ts';
  import type { Proposal } from '../room/proposal.svelte.ts';
  import type { StudyForm } from '../study/candidates.ts';
  import { defaultForm } from '../study/form.ts';
  import PrivacySettings from '../study/PrivacySettings.svelte';
  import Settings from '../study/Settings.svelte';
  import TopologyField from '../study/TopologyField.svelte';
  import AnalysisEditor from './AnalysisEditor.svelte';
  import CohortEditor from './CohortEditor.svelte';
  import {
    isOneRegression,
    isPlain,
    isWritten,
    nextId,
    SAFEGUARDS,
    withAnalysis,
    without,
    withSafeguards,
    type AnalysisForm,
    type PlanForm,
  } from './form.ts';
  import { keptWords } from './kept.ts';
  import PlanFile from './PlanFile.svelte';

  interface Props {
    proposal: Proposal;
    form: PlanForm;
    shard: Shard;
    /** Of the host's own rows, under the plan that the form gives. */
    review?: PlanReview;
    topology: TopologyName;
    /** Otherwise only its faults show. */
    isOpen: boolean;
    disabled: boolean;
    ontopology: (topology: TopologyName) => void;
  }
  const { proposal, form, shard, review, topology, isOpen, disabled, ontopology }: Props = $props();
  const { analyses } = $derived(form);
  const { faults } = $derived(proposal.draft);
  const isSingle = $derived(isOneRegression(form));
  const summary = $derived(shard.loaded?.summary);
  const canAdd = $derived(summary !== undefined && analyses.length < MAX_ANALYSES);

  let chosenId = $state<number>();
  let showsCohort = $state(false);
  const chosen = $derived(analyses.find(({ id }) => id === chosenId) ?? analyses[0]);
  const fault = $derived(faults.get(chosen.id) ?? faults.get('plan'));
  const isAtFault = ({ id }: AnalysisForm): boolean =>
    faults.has(id) || faults.has(`${id} name`) || faults.has(`${id} where`);
  /** The parts that have a fault where it is not in view. */
  const faulty = $derived(
    present([
      !showsCohort && [...form.derive, ...form.include].some(({ id }) => faults.has(id)) && 'the cohort',
      ...analyses.map((each) => each !== chosen && isAtFault(each) && `“${each.name}”`),
    ]),
  );
  const steps = $derived.by(() => {
    const [derived, conditions] = [form.derive, form.include].map((list) => list.filter(isWritten).length);
    return present([
      derived > 0 && counted(derived, 'derived column'),
      conditions > 0 && counted(conditions, 'condition'),
      form.sameRows && analyses.length > 1 && 'same rows',
    ]);
  });

  function add(analysis: Parameters<typeof withAnalysis>[1]) {
    chosenId = nextId(form);
    proposal.edit(withAnalysis(form, analysis));
  }

  function addKind(kind: string) {
    if (kind !== REGRESSION) add({ kind, name: ANALYSES[kind].title, json: '{}' });
    else if (summary) add({ kind, name: 'model', study: defaultForm(summary) });
  }
</script>

{#snippet topologyField()}<TopologyField value={topology} onchange={ontopology} />{/snippet}

{#snippet studyFile()}
  <div class="row">
    <PlanFile {proposal} opens="Open a saved study" saves={isPlain(form) ? 'Save study' : undefined} />
  </div>
{/snippet}

{#snippet cohort()}
  <Fold title="Cohort" aside={steps.join(', ') || 'all rows, as they are'} bind:open={showsCohort}>
    <CohortEditor {form} {faults} {review} change={(changes) => proposal.edit({ ...form, ...changes })} />
  </Fold>
{/snippet}

{#if proposal.displaced && !disabled}
  {@const { displaced } = proposal}
  <div class="note warning row spread">
    <p>The study has been changed to suit the new file’s columns.</p>
    <button class="small" onclick={() => proposal.edit(displaced)}>Keep the study as it was</button>
  </div>
{/if}
<fieldset class="stack" hidden={!isOpen} {disabled}>
  <legend class="visually-hidden">{isSingle ? 'Study' : 'Plan'}</legend>
  {#if !isSingle}
    {@render cohort()}
    <div class="row analyses" role="group" aria-label="Analyses">
      {#each analyses as analysis (analysis.id)}
        <button
          class="small"
          class:primary={analysis === chosen}
          aria-current={analysis === chosen}
          onclick={() => (chosenId = analysis.id)}
        >
          {analysis.name.trim() || '(unnamed)'}{isAtFault(analysis) ? ' !' : ''}
        </button>
      {/each}
    </div>
  {/if}
  {#key chosen.id}
    <AnalysisEditor
      {proposal}
      {form}
      {shard}
      analysis={chosen}
      kept={keptWords(review, review?.analyses[analyses.indexOf(chosen)]?.usable)}
      whole={isSingle ? { topology: topologyField, file: studyFile } : undefined}
    />
  {/key}
  {#if isSingle}{@render cohort()}{/if}
  <div class="row more">
    <button class="small" disabled={!canAdd} onclick={() => add(chosen)}>Copy analysis</button>
    {#each Object.entries(ANALYSES) as [kind, { title }] (kind)}
      <button class="small" disabled={!canAdd} onclick={() => addKind(kind)}>
        Add {title.replace(/^[A-Z](?=[a-z -]+$)/, (first) => first.toLowerCase())}
      </button>
    {/each}
    {#if analyses.length > 1}
      <button
        class="small"
        onclick={() => proposal.edit({ ...form, analyses: without(analyses, chosen.id) })}
      >
        Remove analysis
      </button>
    {/if}
    <PlanFile {proposal} opens="Open a plan" saves={isPlain(form) ? undefined : 'Save plan'} />
  </div>
  {#if !isSingle && summary}
    {@const editing = {
      form: { ...defaultForm(summary), ...form.safeguards },
      change: (changes: Partial<StudyForm>) => proposal.edit(withSafeguards(form, changes)),
    }}
    <Fold title="For the whole plan" aside="minimum count, privacy, silent peers, topology">
      <Settings
        {...editing}
        options={OPTION_LIST.filter(
          ([name, { kind }]) => kind !== 'custom' && SAFEGUARDS.some((each) => each === name),
        )}
      >
        {@render topologyField()}
      </Settings>
      <PrivacySettings {...editing} />
    </Fold>
  {/if}
</fieldset>
{#if fault}
  <p class="note error" role="alert">
    {fault.message}
    <Remedies
      remedies={fault.remedies}
      analysis={chosen.name.trim()}
      {shard}
      proposal={disabled ? undefined : proposal}
    />
  </p>
{/if}
{#if faulty.length > 0}<p class="note error" role="alert">
    There is a fault in {new Intl.ListFormat('en-GB').format(faulty)}.
  </p>{/if}

<style>
  [hidden] {
    display: none;
  }
  fieldset {
    gap: 0.9rem;
  }
  .analyses,
  .more {
    gap: 0.4rem;
    padding-top: 0.9rem;
    border-top: 1px solid var(--rule);
  }
  .analyses button {
    max-width: 100%;
    white-space: normal;
    overflow-wrap: anywhere;
  }
</style>
