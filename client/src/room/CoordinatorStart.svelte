<script lang="ts">
  import { approvalSheet } from '#shared/analyses/approval-sheet.ts';
  import { describeDisclosure } from '#shared/analyses/disclosure.ts';
  import type { Plan } from '#shared/plan/plan.ts';
  import { coordinatorOf, partnersOf } from '#shared/room/partners.ts';
  import { namesOf } from '#shared/room/status.ts';
  import Step from '../components/Step.svelte';
  import { download } from '../lib/download.ts';
  import { guestsOf, startsRun } from './guests.ts';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const { view } = $derived(session);
  const { plan, topology, run } = $derived(view.agenda);
  const { ready, unready } = $derived(guestsOf(view));
  const canStart = $derived(
    plan && startsRun(view) && view.connected && !session.isChanging && ready.length > 1,
  );

  function sheet(plan: Plan): string {
    const partners = partnersOf(view);
    const disclosure = describeDisclosure(plan, Math.max(2, partners.length), topology);
    return approvalSheet({ plan, partners, coordinator: coordinatorOf(view), disclosure, warnings: [] });
  }
</script>

<Step number={3} title="The run" done={run?.state === 'finished'}>
  <p class="soft">
    The sites run among themselves. You see none of their totals, and get the record that they sign.
  </p>
  <div class="row spread">
    {#if plan}
      <button class="small" onclick={() => download('approval.html', sheet(plan), 'text/html')}>
        Approval sheet
      </button>
    {/if}
    <div class="row">
      {#if canStart && unready.length > 0}
        <button class="quiet" onclick={() => session.start()}>Run without {namesOf(view, unready)}</button>
      {/if}
      <button
        class="large"
        class:primary={!run}
        disabled={!canStart || unready.length > 0}
        onclick={() => session.start()}
      >
        Start
      </button>
    </div>
  </div>
</Step>
