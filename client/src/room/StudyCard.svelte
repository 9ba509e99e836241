<script lang="ts">
  import { isActive, isReady, nameOf, nounOf, seatIds } from '#shared/room/situation.ts';
  import { describeStudy } from '#shared/study/describe.ts';
  import { counted } from '#shared/wording.ts';
  import Step from '../components/Step.svelte';
  import StudyFacts from '../study/StudyFacts.svelte';
  import { later } from './later.svelte.ts';
  import type { Session } from './session.svelte.ts';

  /** `isSettled`: the study comes with an example, and few will want to read or change it. */
  const { session, isSettled }: { session: Session; isSettled: boolean } = $props();
  const { view, proposal, shard, vetting } = $derived(session);
  const { plan, topology, run } = $derived(view.agenda);
  const { study } = $derived(view);
  const isHost = $derived(view.host === view.self);
  const { answer } = $derived(vetting);
  const review = $derived(answer?.plan === plan ? answer : undefined);
  /** It stays a plan while the host's form is at fault. */
  const noun = $derived(!plan && (proposal?.form?.analyses.length ?? 1) > 1 ? 'plan' : nounOf(view));
  const isUnderWay = $derived(run?.state === 'running' && seatIds(run).includes(view.self));
</script>

<!-- The host's form opens again after a run: people and scripts change a control by its name, and run anew. -->
<Step
  id="study"
  number={2}
  title="The {noun}"
  aside={isHost || !view.host
    ? undefined
    : `Set by ${view.members.has(view.host) ? nameOf(view, view.host) : 'the host'}`}
  done={session.isCoordinating
    ? Boolean(plan)
    : Boolean(
        plan &&
        answer &&
        !answer.fault &&
        !answer.invalidity &&
        !answer.departures.some((each) => each.miscodesTarget),
      )}
  finished={isUnderWay ||
    (isSettled && session.hasPublicRows && !answer?.fault) ||
    (!isHost && isReady(view, view.self))}
>
  {#snippet line(isOpen)}
    {#if study && !isOpen}
      <p class="soft small">
        {describeStudy(study)[0].value}, on {counted(study.features.length, 'feature')}
      </p>
    {:else if plan && !isOpen}
      <p class="soft small">
        {plan.title ? `${plan.title}: ` : ''}{plan.analyses.length === 1
          ? 'one analysis'
          : `${plan.analyses.length} analyses`}
      </p>
    {/if}
  {/snippet}
  {#snippet children(isOpen)}
    {#if answer?.departures.length && later.parts}
      <later.parts.Departures
        departures={answer.departures}
        {shard}
        loaded={answer.loaded}
        disabled={isUnderWay}
      />
    {/if}
    <!-- A guest cannot mend the study, so what is wrong with its file comes first. -->
    {#if !isHost}{@render fit(isOpen)}{/if}
    {#if isHost && proposal?.form && later.parts && (shard.loaded || study)}
      <later.parts.PlanEditor
        {proposal}
        form={proposal.form}
        {shard}
        {review}
        {topology}
        {isOpen}
        disabled={isActive(run)}
        ontopology={(topology) => session.peer.host.propose({ topology })}
      />
    {:else if study}
      <dl class="facts" hidden={!isOpen}>
        <StudyFacts {study} />
      </dl>
    {:else if plan}
      {#if isOpen && later.parts}<later.parts.PlanFacts {plan} {review} />{/if}
    {:else}
      <p class="soft">
        {isHost
          ? session.isCoordinating
            ? 'The study is made from the columns above.'
            : 'Load your data first: the study is made from its columns.'
          : 'The host has not set a study yet.'}
      </p>
    {/if}

    {#if isHost}{@render fit(isOpen)}{/if}
  {/snippet}
</Step>

{#snippet fit(isOpen: boolean)}
  {#if later.parts && !session.isCoordinating}<later.parts.OwnRows {session} {isOpen} />{/if}
{/snippet}

<style>
  [hidden] {
    display: none;
  }
</style>
