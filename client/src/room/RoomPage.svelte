<script lang="ts">
  import { studyOutcome } from '#shared/agent/events.ts';
  import { sharedLink } from '#shared/room/invitation.ts';
  import { hasStepped } from '#shared/room/runner.ts';
  import { isActive, isReady, nounOf, seatIds } from '#shared/room/situation.ts';
  import { inputsBehind } from '#shared/study/formula.ts';
  import { inputColumns } from '#shared/study/study.ts';
  import PrivateNotices from '../components/PrivateNotices.svelte';
  import Remedies from '../components/Remedies.svelte';
  import DataCard from '../data/DataCard.svelte';
  import { DEMONSTRATION, exampleNamed, EXAMPLES } from '../examples/examples.ts';
  import { goTo } from '../lib/go-to.ts';
  import { keepAwake } from '../lib/wake-lock.ts';
  import DownloadModel from '../results/DownloadModel.svelte';
  import ForgetButton from '../store/ForgetButton.svelte';
  import { store } from '../store/store.svelte.ts';
  import ConsentCard from './ConsentCard.svelte';
  import Invitation from './Invitation.svelte';
  import { later } from './later.svelte.ts';
  import Roster from './Roster.svelte';
  import type { Session } from './session.svelte.ts';
  import StatusBar from './StatusBar.svelte';
  import StudyCard from './StudyCard.svelte';
  import TrafficCard from './TrafficCard.svelte';

  const { session }: { session: Session } = $props();
  const { view, result } = $derived(session);
  const { run, epoch, plan } = $derived(view.agenda);
  const { study } = $derived(view);
  const isPresenting = $derived(session.presenting.isOn);

  const isOut = $derived(view.connection.is === 'refused');
  const isRunning = $derived(isActive(run) && seatIds(run).includes(view.self));
  /** A peer whose consent has lapsed mid-run may need to load or mend its file. */
  const isFrozen = $derived(isRunning && (run?.state === 'running' || isReady(view, view.self)));
  const isCurrent = $derived(run !== null && result?.epoch === epoch);
  const progress = $derived(session.progressIn(view));
  const isDemonstration = $derived(view.agenda.example === DEMONSTRATION && Boolean(session.rows) && !isOut);
  const example = $derived(exampleNamed(view.agenda.example));
  /** Of a table, the model matters more than the way to it. */
  const isModelFirst = $derived(isCurrent && !(example && EXAMPLES[example].isImages));
  const neverBegan = $derived(!isRunning && !hasStepped(progress));
  const link = $derived(sharedLink(location.href, view.address, session.secret));

  const {
    ColumnsCard,
    CoordinatorStart,
    Demonstration,
    History,
    Inquiry,
    Keeping,
    Live,
    Presenter,
    Question,
    RecordResults,
  } = $derived({ ...later.parts });
  const needsMore = $derived(
    view.host === view.self ||
      isPresenting ||
      Boolean(plan && !study) ||
      Boolean(result ?? session.shard.loaded) ||
      session.shard.attempt.state === 'reading',
  );
  $effect(() => {
    if (needsMore) void later.load();
  });

  $effect(() => {
    if (!isRunning) return undefined;
    scrollTo({ top: 0 });
    return keepAwake();
  });
</script>

{#snippet live()}
  {#if Demonstration && Live && isDemonstration}
    <Demonstration {session} {progress} {isRunning}><Live {session} {progress} /></Demonstration>
  {:else if Live && !isOut && (isRunning || progress)}<Live
      {session}
      {progress}
      isBrief={isModelFirst ? !example : neverBegan}
    />{/if}
{/snippet}

<div class="page" class:wide={isPresenting}>
  <h1 class="visually-hidden">Room</h1>
  <StatusBar {session}>
    {#if result && isCurrent && !isPresenting && study}<DownloadModel
        model={studyOutcome(result.outcome).model}
        primary
      />{/if}
  </StatusBar>
  {#if store.warning}<p class="note warning" role="alert">{store.warning}</p>{/if}
  {#if later.failure}<p class="note error" role="alert">{later.failure}</p>{/if}
  {#each view.refusals as refusal (refusal)}<p class="note warning" role="alert">{refusal}</p>{/each}
  {#if view.complaint}<p class="note error" role="alert">{view.complaint}</p>{/if}

  {#if Presenter && isPresenting && !isOut}
    <Presenter {session} {progress} {link} />
  {:else}
    {#if Question && !isOut}<Question {session} />{/if}
    {#if !isModelFirst}{@render live()}{/if}
    {#if RecordResults && result && !(isRunning && !isCurrent)}
      <RecordResults
        {...result.outcome}
        isEarlier={!isCurrent}
        isBrief={(!isCurrent && !isOut) || isDemonstration}
      >
        {#snippet actions()}
          {#if view.host === view.self && isCurrent && !isOut && !isDemonstration}
            <button class="quiet small" onclick={() => goTo('study')}>Change the {nounOf(view)}</button>{/if}
        {/snippet}
        {#snippet offer(remedies, analysis)}
          {#if view.host === view.self && isCurrent && !isActive(run)}
            <Remedies {remedies} {analysis} shard={session.shard} proposal={session.proposal} />
          {/if}
        {/snippet}
        <PrivateNotices notices={result.progress?.notices ?? []} shard={session.shard} />
      </RecordResults>
    {/if}
    {#if isModelFirst}{@render live()}{/if}
    {#if History && session.records.length > 0}<History records={session.records} />{/if}

    {#if !isOut}
      <div class="setup">
        <div class="stack">
          {#if session.isCoordinating}
            {#if ColumnsCard}<ColumnsCard {session} />{/if}
          {:else}
            <DataCard
              shard={session.shard}
              wanted={study
                ? inputsBehind(study, [
                    study.target,
                    ...(study.weights ? [study.weights] : []),
                    ...inputColumns(study),
                  ])
                : plan
                  ? session.vetting.answer?.columns
                  : undefined}
              {study}
              disabled={isFrozen}
              finished={isRunning || isReady(view, view.self)}
              suggested={view.host === view.self ? undefined : example}
              onexample={(name) => session.takeExample(name)}
              oncoordinate={view.host === view.self && view.connected && !session.isDemo && !isActive(run)
                ? () => session.peer.host.coordinate(true)
                : undefined}
            />
            {#if Inquiry && view.agenda.inquiry && session.rows}<Inquiry {session} />{/if}
          {/if}
          <StudyCard {session} isSettled={isDemonstration} />
          {#if !session.isCoordinating}<ConsentCard
              {session}
              {isDemonstration}
            />{:else if CoordinatorStart}<CoordinatorStart {session} />{/if}
          <TrafficCard {session} />
        </div>
        <div class="stack">
          <Invitation {link} />
          <Roster {session} showsGraph={!isRunning && !progress && !isDemonstration} />
        </div>
      </div>
    {/if}

    <footer class="row spread soft small">
      {#if isOut}
        <a class="button" href="#/">Go to the home page</a>
      {:else}
        <p>
          {isDemonstration
            ? 'This browser keeps the demonstration for a week.'
            : 'Open this link again in this browser, on any day, to find your place, the plan and the results.'}
        </p>
        {#if Keeping && session.rows && !session.hasPublicRows}<Keeping {session} />{/if}
      {/if}
      <ForgetButton before={() => session.close(true)} />
    </footer>
  {/if}
</div>

<style>
  .wide {
    max-width: none;
  }
  .setup {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--gap);
  }
  @media (width >= 56rem) {
    .setup {
      grid-template-columns: minmax(0, 1fr) minmax(0, 25rem);
    }
  }
</style>
