<script lang="ts">
  import { fewestPeers } from '#shared/privacy/company.ts';
  import { describeDisclosure } from '#shared/privacy/consent.ts';
  import { uncountedWarning } from '#shared/privacy/disclosure.ts';
  import { extentFrom, isTooFew, outlookFrom } from '#shared/privacy/outlook.ts';
  import { agreedFewest, isActive, isReady, seatIds } from '#shared/room/situation.ts';
  import { namesOf } from '#shared/room/status.ts';
  import Remedies from '../components/Remedies.svelte';
  import Step from '../components/Step.svelte';
  import BudgetNote from './BudgetNote.svelte';
  import { guestsOf, hasCompany, startingCompany } from './guests.ts';
  import OwnDemands from './OwnDemands.svelte';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const { view, terms } = $derived(session);
  const { study, topology, run } = $derived(view.plan);
  const answer = $derived(study ? terms.answer : undefined);
  const isReviewed = $derived(
    answer?.study === study &&
      !answer?.fault &&
      !terms.balance?.isOver &&
      session.shard.attempt.state !== 'reading',
  );
  const isUnderWay = $derived(run?.state === 'running' && seatIds(run).includes(view.self));
  const hasAgreed = $derived(isReady(view, view.self) || isUnderWay);
  const starts = $derived(view.host === view.self && !isActive(run));
  const { unready } = $derived(guestsOf(view));
  const miscoded = $derived(
    (answer?.departures ?? [])
      .filter(({ miscodesTarget }) => miscodesTarget)
      .map(({ message }) => `${message} If that is another coding, everyone’s model will be wrong.`),
  );
  const uncounted = $derived(
    answer && !answer.loaded.source.example ? uncountedWarning(answer.study, view.demands) : [],
  );
  const warnings = $derived(answer && !answer.fault ? [...miscoded, ...uncounted, ...answer.warnings] : []);
  const id = $props.id();
</script>

<Step number={3} title="What you share" done={hasAgreed}>
  {#if answer}
    <!-- Alone, the host reads what would hold among several. -->
    {@const { leaves, learns } = describeDisclosure(
      answer.study,
      answer.company === 1 ? 3 : answer.company,
      topology,
      starts ? fewestPeers(answer.study, startingCompany(view)) : hasAgreed ? agreedFewest(view) : undefined,
      view.demands,
    )}
    <h3>What leaves this tab</h3>
    <ul>
      {#each leaves as line (line)}<li>{line}</li>{/each}
    </ul>
    <h3>Who can learn what</h3>
    <dl class="facts">
      {#each learns as { who, what } (who)}
        <dt>{who}</dt>
        <dd>{what}</dd>
      {/each}
    </dl>
    {#if !answer.study.privacy}
      <OwnDemands
        study={answer.study}
        demands={view.demands}
        disabled={isUnderWay}
        onchange={(demands) => session.peer.demand(demands)}
      />
    {/if}
    {#if answer.reading}
      {@const { choices, notices } = answer.reading}
      <h3>How your file is read</h3>
      <p class="small">Row by row, so that no row changes how another is read: {choices}.</p>
      {#each notices as { message, remedies }, index (index)}
        <p class="note warning">{message}<Remedies {remedies} shard={session.shard} /></p>
      {/each}
    {/if}
    {#if answer.study.privacy && !answer.fault}
      {@const isShort = isTooFew(answer.study.privacy, extentFrom(answer, answer.company))}
      <h3>What these rows can bear</h3>
      <p class={isShort ? 'note warning' : 'small'}>
        {outlookFrom(answer.study.privacy, answer, answer.company)}
      </p>
    {/if}
    {#if terms.balance}<BudgetNote {terms} balance={terms.balance} />{/if}
  {:else}
    <p class="soft">
      Once there are data and a study, you read here what would leave this tab. Nothing about your rows is
      sent before you agree.
    </p>
  {/if}

  <div class="stack tight" class:note={warnings.length > 0} class:warning={warnings.length > 0}>
    <div {id} class="stack tight" hidden={warnings.length === 0}>
      <ul>
        {#each warnings as warning (warning)}<li>{warning}</li>{/each}
      </ul>
      {#if starts || !hasAgreed}
        <strong>
          By pressing {starts ? 'Start' : 'Ready'} you confirm that you accept {warnings.length > 1
            ? 'these risks'
            : 'this risk'}.
        </strong>
      {/if}
    </div>
    <div class="row">
      {#if starts}
        <button
          class="primary large"
          aria-describedby={warnings.length > 0 ? id : undefined}
          disabled={!isReviewed || !hasCompany(view) || unready.length > 0}
          onclick={() => session.start()}
        >
          Start
        </button>
        {#if isReviewed && hasCompany(view) && unready.length > 0}
          <button class="quiet" onclick={() => session.start()}>Run without {namesOf(view, unready)}</button>
        {/if}
      {:else if hasAgreed}
        <strong>You have agreed to this study.</strong>
        <button class="quiet small" onclick={() => session.peer.withdraw()}>Withdraw</button>
      {:else}
        <button
          class="primary large"
          aria-describedby={warnings.length > 0 ? id : undefined}
          disabled={!isReviewed}
          onclick={() => terms.accept()}
        >
          Ready
        </button>
      {/if}
    </div>
  </div>
</Step>

<style>
  ul {
    font-size: 0.875rem;
  }
  h3 {
    margin-bottom: -0.5rem;
  }
  [hidden] {
    display: none;
  }
  .large {
    min-width: 9rem;
  }
</style>
