<script lang="ts">
  import { MediaQuery } from 'svelte/reactivity';
  import { isReady, nounOf, seatIds, turnOf } from '#shared/room/situation.ts';
  import Step from '../components/Step.svelte';
  import { goTo } from '../lib/go-to.ts';
  import Agreement from './Agreement.svelte';
  import { startsRun } from './guests.ts';
  import { later } from './later.svelte.ts';
  import type { Session } from './session.svelte.ts';

  const { session, isDemonstration }: { session: Session; isDemonstration: boolean } = $props();
  const { view, vetting } = $derived(session);
  const { plan, run } = $derived(view.agenda);
  const answer = $derived(plan && !vetting.answer?.invalidity ? vetting.answer : undefined);
  const isUnderWay = $derived(run?.state === 'running' && seatIds(run).includes(view.self));
  const hasAgreed = $derived(isReady(view, view.self) || isUnderWay);
  const starts = $derived(startsRun(view));
  /** The way on from a failure may be a limit that is set here. */
  const hasFailed = $derived(run !== null && turnOf(view, view.self)?.state === 'failed');
  const risks = $derived(later.parts?.risksIn(session) ?? []);
  const isBarred = $derived(
    ['column', 'computed', 'partners', 'unverified'].includes(view.block?.kind ?? ''),
  );
  /** A run in another tab or room can leave a row alone after consent was given. */
  const hasNewLoneRows = $derived.by(() => {
    const accepted = new Set(view.choices.acceptedLines);
    return hasAgreed && !isUnderWay && Boolean(answer?.loneRows?.lines.some((line) => !accepted.has(line)));
  });
  const needsLimits = $derived(
    hasFailed || isBarred || (!answer?.loaded.source.example && plan?.minCount === 0),
  );

  /** A phone shows one step at a time, so there Ready must be reached by way of what it agrees to. */
  const isNarrow = new MediaQuery('width < 56rem');
  const mustRead = $derived(isNarrow.current && !starts && !(isDemonstration && session.hasPublicRows));
  /** From a press of Ready until the run, the step stays open there. */
  let hasPressed = $state(false);
  const staysOpen = $derived(mustRead && hasPressed && hasAgreed && !isUnderWay);
  $effect(() => {
    if (isUnderWay) hasPressed = false;
  });
  $effect(() => {
    if (staysOpen) goTo('consent');
  });

  /** Ready and Withdraw leave the page once pressed, and the focus would fall to its start. */
  function answerWith(agrees: boolean) {
    document.getElementById('consent')?.focus({ preventScroll: true });
    hasPressed = agrees;
    void (agrees ? session.accept() : session.peer.withdraw());
  }
</script>

<Step
  id="consent"
  number={3}
  title="What you share"
  done={hasAgreed}
  finished={hasAgreed && !hasFailed && !hasNewLoneRows && !staysOpen}
>
  {#snippet line()}
    {#if hasAgreed}
      <div class="row spread small">
        <p class="soft">You have agreed to this {nounOf(view)}.</p>
        {#if !starts}<button class="quiet small" onclick={() => answerWith(false)}> Withdraw </button>{/if}
      </div>
    {/if}
  {/snippet}
  {#snippet children(isOpen)}
    {#if !answer}
      <p class="soft">
        Once there are data and a study, you read here what would leave this tab. Until you agree, the others
        learn only whether your file has the study’s columns, and whether your limits allow it.
        {#if view.host === view.self}They also see the study that you set.{/if}
      </p>
    {:else if isOpen && later.parts}
      <later.parts.Disclosure {session} {answer} {starts} {hasAgreed} {isUnderWay} {needsLimits} />
    {/if}
    {#if answer && vetting.limits && (isOpen || (starts && !vetting.limits.isExact)) && later.parts}
      <later.parts.BudgetNote {session} limits={vetting.limits} {isUnderWay} />
    {/if}
    {#if starts || !hasAgreed}
      <Agreement {session} {risks} {mustRead} onready={() => answerWith(true)} />
    {:else if isOpen && risks.length > 0}
      <div class="note warning">
        <ul>
          {#each risks as risk (risk)}<li>{risk}</li>{/each}
        </ul>
        {#if hasNewLoneRows}
          <div class="row spread">
            <strong>You have not accepted all of these rows.</strong>
            <button class="small" onclick={() => session.accept()}>Rely on the other sites as cover</button>
          </div>
        {/if}
      </div>
    {/if}
  {/snippet}
</Step>
