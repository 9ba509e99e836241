<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import type { TableOneSpec } from '#shared/analyses/describe/spec.ts';
  import { analysisOf } from '#shared/analyses/index.ts';
  import { linesOfAnalysis } from '#shared/analyses/plan-words.ts';
  import { MAX_ANALYSIS_NAME } from '#shared/plan/plan.ts';
  import type { Study } from '#shared/study/study.ts';
  import { counted } from '#shared/wording.ts';
  import Fold from '../components/Fold.svelte';
  import TextField from '../components/TextField.svelte';
  import type { Shard } from '../data/shard.svelte.ts';
  import type { Proposal } from '../room/proposal.svelte.ts';
  import type { StudyForm } from '../study/candidates.ts';
  import CodebookEditor from '../study/CodebookEditor.svelte';
  import StudyEditor from '../study/StudyEditor.svelte';
  import { revised, studyIn, withStudy, type AnalysisForm, type PlanForm } from './form.ts';
  import OptionFields from './OptionFields.svelte';
  import TableOneForm from './TableOneForm.svelte';

  interface Props extends Pick<ComponentProps<typeof StudyEditor>, 'whole'> {
    proposal: Proposal;
    form: PlanForm;
    analysis: AnalysisForm;
    shard: Shard;
    /** How many of the host's rows it keeps, in words. */
    kept?: string;
  }
  const { proposal, form, analysis, shard, kept, whole }: Props = $props();
  const { id, name, kind, where, json } = $derived(analysis);
  const { summary, draft } = $derived(proposal);
  const { fields } = $derived(analysisOf(kind));
  const spec = $derived(draft.specs.get(id));
  const studyForm = $derived(analysis.study && studyIn(form, analysis.study, summary));

  const change = (changes: Partial<AnalysisForm>): void =>
    proposal.edit({ ...form, analyses: revised(form.analyses, id, changes) });
  const changeStudy = (study: StudyForm): void => proposal.edit(withStudy(form, id, study));
</script>

{#if !whole || where !== undefined || !name.trim()}
  <div class="fields">
    <TextField
      label="Name"
      maxlength={MAX_ANALYSIS_NAME}
      fault={draft.faults.get(`${id} name`)?.message}
      value={name}
      onchange={(name) => change({ name })}
    />
    <TextField
      label="Where"
      placeholder="all of the cohort"
      isCode
      hint={kept}
      fault={draft.faults.get(`${id} where`)?.message}
      value={where ?? ''}
      onchange={(where) => change({ where })}
    />
  </div>
{/if}
{#if studyForm}
  {@const study = spec as Study | undefined}
  <StudyEditor form={studyForm} {study} shard={summary} {whole} onchange={changeStudy} />
  {#if study}
    <Fold
      setting="codebook"
      title="Codebook"
      aside={study.codebook
        ? `shared, for ${counted(study.codebook.length, 'column')}`
        : 'not shared: it lets each site check its coding'}
    >
      <CodebookEditor {study} {shard} onchange={(codebook) => changeStudy({ ...studyForm, codebook })} />
    </Fold>
  {/if}
{:else if kind === 'describe'}
  <TableOneForm
    spec={spec as TableOneSpec | undefined}
    json={json ?? ''}
    shard={summary}
    onchange={(json) => change({ json })}
  />
{:else if fields}
  <OptionFields {fields} json={json ?? '{}'} onchange={(json) => change({ json })} />
{:else}
  {@const { title, options } = analysisOf(kind)}
  <TextField
    label="Options, as JSON"
    hint="{title} takes {options.join(', ')}."
    isCode
    rows={6}
    value={json ?? ''}
    onchange={(json) => change({ json })}
  />
  {#if spec !== undefined}
    <dl class="facts">
      {#each linesOfAnalysis( { name, kind, where: null, spec, analysis: analysisOf(kind) } ) as { label, value }, at (at)}
        <dt>{label}</dt>
        <dd>{value}</dd>
      {/each}
    </dl>
  {/if}
{/if}

<style>
  .fields {
    grid-template-columns: minmax(0, 1fr);
  }
  @media (width >= 40rem) {
    .fields {
      grid-template-columns: minmax(0, 1fr) minmax(0, 2fr);
    }
  }
</style>
