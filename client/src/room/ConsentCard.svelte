<script lang="ts">
  import { fewestPeers } from '#shared/privacy/company.ts';
  import { describeDisclosure } from '#shared/privacy/consent.ts';
  import { minimumOf } from '#shared/privacy/demands.ts';
  import { uncountedWarning } from '#shared/privacy/disclosure.ts';
  import { disclosureGist } from '#shared/privacy/gist.ts';
  import { extentFrom, isTooFew, outlookFrom } from '#shared/privacy/outlook.ts';
  import { agreedFewest, isActive, isReady, seatIds, turnOf } from '#shared/room/situation.ts';
  import Fold from '../components/Fold.svelte';
  import Remedies from '../components/Remedies.svelte';
  import Step from '../components/Step.svelte';
  import Agreement from './Agreement.svelte';
  import BudgetNote from './BudgetNote.svelte';
  import { startingCompany } from './guests.ts';
  import OwnDemands from './OwnDemands.svelte';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const { view, terms } = $derived(session);
  const { study, topology, run } = $derived(view.plan);
  const answer = $derived(study ? terms.answer : undefined);
  const isUnderWay = $derived(run?.state === 'running' && seatIds(run).includes(view.self));
  const hasAgreed = $derived(isReady(view, view.self) || isUnderWay);
  const starts = $derived(view.host === view.self && !isActive(run));
  /** The way on from a failure may be a limit that is set here. */
  const hasFailed = $derived(run !== null && turnOf(view, view.self)?.state === 'failed');
  /** A minimum count cannot guard rows that are added to an example, since its public rows would fill it. */
  const isExample = $derived(Boolean(answer?.loaded.source.example));
  const miscoded = $derived(
    (answer?.departures ?? [])
      .filter(({ miscodesTarget }) => miscodesTarget)
      .map(({ message }) => `${message} If that is another coding, everyone’s model will be wrong.`),
  );
  const uncounted = $derived(answer && !isExample ? uncountedWarning(answer.study, view.demands) : []);
  const risks = $derived(answer && !answer.fault ? [...miscoded, ...uncounted, ...answer.warnings] : []);
  const needsLimits = $derived(hasFailed || (!isExample && study?.minCount === 0));
</script>

<Step number={3} title="What you share" done={hasAgreed} finished={hasAgreed && !hasFailed}>
  {#snippet line()}
    {#if hasAgreed}
      <div class="row spread small">
        <p class="soft">You have agreed to this study.</p>
        {#if !starts}<button class="quiet small" onclick={() => session.peer.withdraw()}>
            Withdraw
          </button>{/if}
      </div>
    {/if}
  {/snippet}
  {#snippet children(isOpen)}
    {#if !answer}
      <p class="soft">
        Once there are data and a study, you read here what would leave this tab. Until you agree, the others
        learn only whether you have a file that fits, and from the host its study.
      </p>
    {:else if isOpen}
      <!-- Alone, the host reads what would hold among several. -->
      {@const company = answer.company === 1 ? 3 : answer.company}
      {@const { leaves, learns } = describeDisclosure(
        answer.study,
        company,
        topology,
        starts
          ? fewestPeers(answer.study, startingCompany(view))
          : hasAgreed
            ? agreedFewest(view)
            : undefined,
        view.demands,
      )}
      <p>
        {#if session.hasPublicRows}Your rows are a public example.{/if}
        {disclosureGist(answer.study, company, topology)}
        {#if session.learner.hand && session.showsScore}The room sees which digits you hold, and your score on
          each.{/if}
      </p>
      <div class="stack tight parts">
        <Fold title="What leaves this tab" aside="in full">
          <ul>
            {#each leaves as line (line)}<li>{line}</li>{/each}
          </ul>
        </Fold>
        <Fold title="Who can learn what" aside="the server, peers, readers of the model">
          <dl class="facts">
            {#each learns as { who, what } (who)}
              <dt>{who}</dt>
              <dd>{what}</dd>
            {/each}
          </dl>
        </Fold>
        {#if answer.reading}
          {@const { choices, notices } = answer.reading}
          <Fold title="How your file is read" open>
            <p>Row by row, so that no row changes how another is read: {choices}.</p>
            {#each notices as { message, remedies }, index (index)}
              <p class="note warning">{message}<Remedies {remedies} shard={session.shard} /></p>
            {/each}
          </Fold>
        {/if}
        {#if !answer.study.privacy}
          {@const minimum = minimumOf(answer.study, view.demands.minCount)}
          <Fold
            title="Your own limits"
            aside={minimum ? `minimum count ${minimum}` : 'no minimum count'}
            open={needsLimits}
          >
            <OwnDemands
              study={answer.study}
              demands={view.demands}
              disabled={isUnderWay}
              onchange={(demands) => session.peer.demand(demands)}
            />
          </Fold>
        {:else if !answer.fault}
          {@const isShort = isTooFew(answer.study.privacy, extentFrom(answer, answer.company))}
          <Fold title="What these rows can bear" open>
            <p class:note={isShort} class:warning={isShort}>
              {outlookFrom(answer.study.privacy, answer, answer.company)}
            </p>
          </Fold>
        {/if}
      </div>
    {/if}
    {#if answer && terms.balance && (isOpen || starts)}<BudgetNote {terms} balance={terms.balance} />{/if}
    {#if starts || !hasAgreed}
      <Agreement {session} {risks} />
    {:else if isOpen && risks.length > 0}
      <div class="note warning">
        <ul>
          {#each risks as risk (risk)}<li>{risk}</li>{/each}
        </ul>
      </div>
    {/if}
  {/snippet}
</Step>

<style>
  .parts :is(ul, p) {
    font-size: 0.875rem;
  }
  .parts > :global(* + *) {
    padding-top: 0.5rem;
    border-top: 1px solid var(--rule);
  }
</style>
