<script lang="ts">
  import { planFileOf, readPlanFile } from '#shared/analyses/plan-file.ts';
  import { messageOf } from '#shared/errors.ts';
  import { onlyStudy } from '#shared/plan/plan.ts';
  import { openStudy, studyJson } from '#shared/study/saved.ts';
  import FileDrop from '../components/FileDrop.svelte';
  import { download } from '../lib/download.ts';
  import type { Proposal } from '../room/proposal.svelte.ts';

  /** Either kind of file opens, whatever the control is called. Without `saves` there is no button to save. */
  const { proposal, opens, saves }: { proposal: Proposal; opens: string; saves?: string } = $props();

  const MOST_BYTES = 100e6;
  let fault = $state<string>();

  function isStudy(text: string): boolean {
    const saved = Object(JSON.parse(text.replace(/^\ufeff/, '')));
    return !('analyses' in saved) && ('target' in saved || 'study' in saved);
  }

  async function open(file: File) {
    try {
      if (file.size > MOST_BYTES) throw new Error(`${file.name} is too large to be a study or a plan.`);
      const text = await file.text();
      const plan = readPlanFile(text, file.name);
      // A study is complete in itself, so it opens even if the host's file has yet to be mapped to it.
      if (isStudy(text)) proposal.openStudy(openStudy(text, file.name));
      else await proposal.open(plan);
      fault = undefined;
    } catch (error) {
      fault = messageOf(error);
    }
  }

  function save() {
    const { plan } = proposal.draft;
    const study = plan && !plan.title && onlyStudy(plan);
    if (study) download('study.json', studyJson(study), 'application/json');
    else if (plan)
      download('plan.json', `${JSON.stringify(planFileOf(plan), null, 2)}\n`, 'application/json');
  }
</script>

{#if saves}<button class="small" disabled={!proposal.draft.plan || proposal.isPending} onclick={save}>
    {saves}
  </button>{/if}
<FileDrop label={opens} title={opens} accept=".json" compact onfile={open} />
{#if fault}<p class="note error" role="alert">{fault}</p>{/if}

<style>
  p {
    flex-basis: 100%;
  }
</style>
