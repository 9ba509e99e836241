<script lang="ts">
  import { fewestPeers } from '#shared/privacy/company.ts';
  import { safeguardsOf } from '#shared/analyses/index.ts';
  import { approvalSheet } from '#shared/analyses/approval-sheet.ts';
  import { describeDisclosure } from '#shared/analyses/disclosure.ts';
  import { minimumOf } from '#shared/privacy/demands.ts';
  import { extentFrom, isTooFew, outlookFrom } from '#shared/privacy/outlook.ts';
  import { standingWords } from '#shared/privacy/standing.ts';
  import { coordinatorOf, partnersOf } from '#shared/room/partners.ts';
  import { agreedFewest } from '#shared/room/situation.ts';
  import Check from '../components/Check.svelte';
  import Fold from '../components/Fold.svelte';
  import Remedies from '../components/Remedies.svelte';
  import { download } from '../lib/download.ts';
  import { startingCompany } from './guests.ts';
  import OwnDemands from './OwnDemands.svelte';
  import { risksIn } from './risks.ts';
  import StandingLimits from './StandingLimits.svelte';
  import type { Session } from './session.svelte.ts';
  import type { Vetting } from './vetting.svelte.ts';

  interface Props {
    session: Session;
    answer: NonNullable<Vetting['answer']>;
    /** Whether this peer agrees by pressing Start. */
    starts: boolean;
    hasAgreed: boolean;
    isUnderWay: boolean;
    /** Whether its own limits should be in view. */
    needsLimits: boolean;
  }
  const { session, answer, starts, hasAgreed, isUnderWay, needsLimits }: Props = $props();
  const { view, vetting } = $derived(session);
  const { topology } = $derived(view.agenda);
  /** Alone, the host reads what would hold among several. */
  const company = $derived(answer.company === 1 ? 3 : answer.company);
  const fewest = $derived(
    starts ? fewestPeers(answer.plan, startingCompany(view)) : hasAgreed ? agreedFewest(view) : undefined,
  );
  const disclosure = $derived(describeDisclosure(answer.plan, company, topology, fewest, view.demands));
  const { gist, leaves, learns } = $derived(disclosure);
  const sheet = (): string =>
    approvalSheet({
      plan: answer.plan,
      partners: partnersOf(view),
      coordinator: coordinatorOf(view),
      disclosure,
      warnings: risksIn(session),
    });
  const minimum = $derived(minimumOf(answer.plan, view.demands.minCount));
  /** Of each analysis. */
  const budget = $derived(safeguardsOf(answer.plan).privacy);
  const limitWords = $derived([
    ...(answer.plan.privacy ? [] : [minimum ? `minimum count ${minimum}` : 'no minimum count']),
    ...(vetting.limits ? standingWords(vetting.limits.standing) : []),
  ]);
  // It opens when it is needed, but does not close under the hand that lifts a limit.
  let showsLimits = $state(false);
  $effect(() => {
    if (needsLimits) showsLimits = true;
  });
</script>

<p>
  {#if session.hasPublicRows}Your rows are a public example.{/if}
  {gist}
  {#if view.agenda.coordinator}The host has no rows: it is nobody’s cover, and gets the results but no total.{/if}
  {#if session.learner.hand && session.showsScore}The room sees which digits you hold, and your score on each.{/if}
</p>
{#if disclosure.asksForSiteResults}
  <Check
    label="Show my site’s own results under its name"
    hint="Either way, your rows count in the pooled results."
    disabled={isUnderWay}
    checked={view.demands.siteResults === 'show'}
    onchange={(isOn) => session.peer.demand({ ...view.demands, siteResults: isOn ? 'show' : 'withhold' })}
  />
{/if}
<div class="stack tight parts">
  <Fold title="What leaves this tab" aside="in full">
    <ul>
      {#each leaves as line (line)}<li>{line}</li>{/each}
    </ul>
  </Fold>
  <Fold title="Who can learn what" aside="the server, peers, readers of the model">
    <dl class="facts">
      {#each learns as { who, what, points } (who)}
        <dt>{who}</dt>
        <dd>
          {#if points}<ul>
              {#each points as point (point)}<li>{point}</li>{/each}
            </ul>{:else}{what}{/if}
        </dd>
      {/each}
    </dl>
  </Fold>
  {#if !session.hasPublicRows}
    <div class="row">
      <button class="small" onclick={() => download('approval.html', sheet(), 'text/html')}>
        Approval sheet
      </button>
      <span class="soft small">all of this, to print</span>
    </div>
  {/if}
  {#if answer.reading}
    {@const { choices, notices } = answer.reading}
    <Fold title="How your file is read" open>
      <p>Row by row, so that no row changes how another is read: {choices}.</p>
      {#each notices as { message, remedies }, index (index)}
        <p class="note warning">{message}<Remedies {remedies} shard={session.shard} /></p>
      {/each}
    </Fold>
  {/if}
  <Fold title="Your own limits" aside={limitWords.join('; ') || 'none'} bind:open={showsLimits}>
    {#if !answer.plan.privacy}
      <OwnDemands
        plan={answer.plan}
        demands={view.demands}
        disabled={isUnderWay}
        onchange={(demands) => session.peer.demand(demands)}
      />
    {/if}
    {#if vetting.limits}
      <StandingLimits
        {vetting}
        standing={vetting.limits.standing}
        loaded={answer.loaded}
        disabled={isUnderWay}
      />
    {/if}
  </Fold>
  {#if budget && !answer.fault}
    {@const isShort = isTooFew(budget, extentFrom(answer, answer.company))}
    <Fold title="What these rows can bear" open>
      <p class:note={isShort} class:warning={isShort}>
        {outlookFrom(budget, answer, answer.company)}
      </p>
    </Fold>
  {/if}
</div>

<style>
  .parts :is(ul, p) {
    font-size: 0.875rem;
  }
  .parts > :global(* + *) {
    padding-top: 0.5rem;
    border-top: 1px solid var(--rule);
  }
</style>
