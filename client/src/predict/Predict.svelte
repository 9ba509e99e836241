<script lang="ts">
  import { onDestroy } from 'svelte';
  import { messageOf, noticeOf } from '#shared/errors.ts';
  import { rawColumns } from '#shared/model/derived.ts';
  import type { Model } from '#shared/model/model.ts';
  import { checkModelSize, parseModels } from '#shared/model/parse.ts';
  import { MEAN_INTERCEPT_CAUTION } from '#shared/analyses/regression/wording/site-effects.ts';
  import type { PlanRecord } from '#shared/plan/record.ts';
  import { describeStudy } from '#shared/study/describe.ts';
  import { counted } from '#shared/wording.ts';
  import FileDrop from '../components/FileDrop.svelte';
  import Fold from '../components/Fold.svelte';
  import Remedies from '../components/Remedies.svelte';
  import SelectField from '../components/SelectField.svelte';
  import Step from '../components/Step.svelte';
  import DataCard from '../data/DataCard.svelte';
  import { Shard } from '../data/shard.svelte.ts';
  import { runWords } from '../results/run-words.ts';
  import { store } from '../store/store.svelte.ts';
  import { lastModel } from '../store/handover.ts';
  import { connectWorker } from '../worker/connect.ts';
  import type { ScoringWorker } from '../worker/scoring.worker.ts';
  import StudyFacts from '../study/StudyFacts.svelte';
  import Predictions from './Predictions.svelte';

  const worker = new Worker(new URL('../worker/scoring.worker.ts', import.meta.url), { type: 'module' });
  const scorer = connectWorker<ScoringWorker>(worker);
  const shard = new Shard(scorer);
  onDestroy(() => worker.terminate());

  let opened = $state.raw<{ models: Map<string, Model>; from: string }>();
  let analysis = $derived([...(opened?.models.keys() ?? [])][0]);
  let fault = $state<string>();
  /** The latest first. */
  let runs = $state.raw<PlanRecord[]>([]);
  let run = $state.raw<PlanRecord>();
  void Promise.all([lastModel(), store.readAll<PlanRecord[]>('runs ')]).then(([handed, lists]) => {
    runs = lists
      .flatMap(([, records]) => records.toReversed())
      .filter(({ results }) => Object.values(results).some((result) => 'coefficients' in Object(result)))
      .sort((a, b) => b.date.localeCompare(a.date));
    if (opened || !handed) return;
    const text = JSON.stringify(handed);
    run = runs.find(({ results }) =>
      Object.values(results).some((result) => JSON.stringify(result) === text),
    );
    opened = { models: new Map([['', handed]]), from: `Taken from a room${run ? `: ${runWords(run)}` : ''}` };
    isBehind = runs.length > 0 && run !== undefined && run.date < runs[0].date;
  });
  /** Whether it shows, unasked, a model that a later run may have replaced. */
  let isBehind = $state(false);

  const model = $derived(opened?.models.get(analysis));
  const scoring = $derived(model && shard.loaded && scorer.score(model));
  const wanted = $derived(model && rawColumns(model));

  async function open(source: File | PlanRecord) {
    const isFile = source instanceof File;
    const from = isFile ? source.name : runWords(source);
    try {
      if (isFile) checkModelSize(source.size, from);
      opened = { models: parseModels(isFile ? await source.text() : JSON.stringify(source), from), from };
      [run, fault, isBehind] = [isFile ? undefined : source, undefined, false];
    } catch (error) {
      fault = messageOf(error);
    }
  }
</script>

<div class="page">
  <header class="stack tight">
    <h1>Score a file</h1>
    <p class="soft">Apply a saved model to new rows. It needs no room, and nothing leaves this tab.</p>
  </header>
  <div class="columns">
    <Step number={1} title="The model" done={Boolean(model)}>
      <div class:row={opened} class="spread">
        {#if opened}<strong>{opened.from}</strong>{/if}
        <FileDrop
          label="Model file"
          accept=".json"
          title={opened ? 'Replace' : undefined}
          hint={opened ? undefined : 'The JSON file from “Download model”, “Download record” or p2d2 fit'}
          compact={Boolean(opened)}
          onfile={open}
        />
      </div>
      {#if runs.length > 0}
        <SelectField
          label="A run in this browser"
          options={[[-1, 'Choose…'], ...runs.map((each, at) => [at, runWords(each)] as const)]}
          value={run ? runs.indexOf(run) : -1}
          onchange={(at) => at >= 0 && open(runs[at])}
        />
      {/if}
      {#if isBehind}<p class="note warning">
          This browser has a later run than the one that this model is from.
        </p>{/if}
      {#if fault}<p class="note error" role="alert">{fault}</p>{/if}
      {#if opened && !opened.models.has('')}
        <SelectField
          label="Analysis"
          options={[...opened.models.keys()].map((name) => [name, name] as const)}
          value={analysis}
          onchange={(name) => (analysis = name)}
        />
      {/if}
      {#if model}
        <Fold
          title={describeStudy(model.study)[0].value}
          aside="fitted to {counted(model.rows, 'row')} of {counted(model.sites.length, 'site')}"
        >
          <dl class="facts"><StudyFacts study={model.study} /></dl>
        </Fold>
        {#if model.study.siteIntercepts}<p class="note">{MEAN_INTERCEPT_CAUTION}</p>{/if}
        {#if !model.converged}<p class="note warning">
            This model did not converge, so its predictions may be far off.
          </p>{/if}
      {/if}
    </Step>
    <DataCard number={2} {shard} {wanted} study={model?.study} />
  </div>
  <Step number={3} title="Predictions" done={false}>
    {#if model && scoring}
      {#await scoring}
        <p class="soft">Scoring…</p>
      {:then scored}
        <Predictions {scored} {model} />
      {:catch error}
        <p class="note error" role="alert">
          {messageOf(error)}<Remedies remedies={noticeOf(error).remedies} {shard} />
        </p>
      {/await}
    {:else}
      <p class="soft">Waiting for {model ? 'a file with the model’s features' : 'a model'}.</p>
    {/if}
  </Step>
</div>
