<script lang="ts">
  import type { Notice } from '#shared/errors.ts';
  import { fewRowsOf } from '#shared/room/few-rows.ts';
  import { isActive, isReady, nameOf, nounOf, seatIds } from '#shared/room/situation.ts';
  import { describeStudy } from '#shared/study/describe.ts';
  import { weightlessWords } from '#shared/study/review.ts';
  import { counted } from '#shared/wording.ts';
  import Check from '../components/Check.svelte';
  import Fold from '../components/Fold.svelte';
  import Remedies from '../components/Remedies.svelte';
  import Step from '../components/Step.svelte';
  import Departures from '../data/Departures.svelte';
  import StudyFacts from '../study/StudyFacts.svelte';
  import { later } from './later.svelte.ts';
  import type { Session } from './session.svelte.ts';
  import TellReason from './TellReason.svelte';

  /** `isSettled`: the study comes with an example, and few will want to read or change it. */
  const { session, isSettled }: { session: Session; isSettled: boolean } = $props();
  const { view, proposal, shard, vetting } = $derived(session);
  const { plan, topology, run } = $derived(view.agenda);
  const { study } = $derived(view);
  const isHost = $derived(view.host === view.self);
  const { answer } = $derived(vetting);
  const isUnderWay = $derived(run?.state === 'running' && seatIds(run).includes(view.self));
</script>

{#snippet faultNote({ message, remedies }: Notice)}
  <p class="note error" role="alert">
    {message}
    <Remedies {remedies} {shard} proposal={isHost && !isActive(run) ? proposal : undefined} />
  </p>
{/snippet}

<!-- The host's form opens again after a run: people and scripts change a control by its name, and run anew. -->
<Step
  id="study"
  number={2}
  title="The {nounOf(view)}"
  aside={isHost || !view.host ? undefined : `Set by ${nameOf(view, view.host)}`}
  done={Boolean(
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
    {#if answer?.departures.length}
      <Departures departures={answer.departures} {shard} loaded={answer.loaded} disabled={isUnderWay} />
    {/if}
    <!-- A guest cannot mend the study, so what is wrong with its file comes first. -->
    {#if !isHost}{@render fit(isOpen)}{/if}
    {#if isHost && proposal.form && later.parts}
      {@const { StudyEditor, CodebookEditor } = later.parts}
      <fieldset class="stack" hidden={!isOpen} disabled={isActive(run)}>
        <legend class="visually-hidden">Study</legend>
        <StudyEditor
          form={proposal.form}
          study={proposal.drafted?.study}
          shard={shard.loaded?.summary}
          {topology}
          onchange={(form) => proposal.edit(form)}
          ontopology={(topology) => session.peer.host.propose({ topology })}
        />
        {#if proposal.drafted?.study}
          {@const { form, drafted } = proposal}
          <Fold
            setting="codebook"
            title="Codebook"
            aside={drafted.study?.codebook
              ? `shared, for ${counted(drafted.study.codebook.length, 'column')}`
              : 'not shared: it lets each site check its coding'}
          >
            <CodebookEditor
              study={proposal.drafted.study}
              {shard}
              onchange={(codebook) => proposal.edit({ ...form, codebook })}
            />
          </Fold>
        {/if}
      </fieldset>
      {#if proposal.drafted?.fault}{@render faultNote(proposal.drafted.fault)}{/if}
    {:else if study}
      <dl class="facts" hidden={!isOpen}>
        <StudyFacts {study} />
      </dl>
    {:else if plan}
      {#if isOpen && later.parts}<later.parts.PlanFacts
          {plan}
          review={answer?.plan === plan ? answer : undefined}
        />{/if}
    {:else}
      <p class="soft">
        {isHost
          ? 'Load your data first: the study is made from its columns.'
          : 'The host has not set a study yet.'}
      </p>
    {/if}

    {#if isHost}{@render fit(isOpen)}{/if}
  {/snippet}
</Step>

{#snippet fit(isOpen: boolean)}
  {#if answer?.fault}
    {@render faultNote(answer.fault)}
    <TellReason {session} />
  {:else if answer && !answer.invalidity && (isOpen || fewRowsOf(answer))}
    {@const { usable, rows, costliest } = answer}
    {@const few = fewRowsOf(answer)}
    <p class="note" class:warning={usable < rows / 2} class:good={usable === rows}>
      {study ? 'The study keeps' : 'The plan’s analyses keep up to'}
      <strong>{usable.toLocaleString('en')} of your {counted(rows, 'row')}</strong>.
      {#if costliest}“{costliest.column}” costs the most: it is missing in {costliest.rows.toLocaleString(
          'en',
        )}.{/if}
      {#if answer.weightless}{weightlessWords(answer.weightless)}{/if}
    </p>
    {#if few}
      <Check
        label="Tell the room that the {nounOf(view)} keeps {few} of my rows"
        hint="The host can then change the {nounOf(view)}. No count and no column is named."
        checked={vetting.tellsFewRows}
        onchange={(isOn) => vetting.tellFewRows(isOn)}
      />
    {/if}
  {/if}
{/snippet}

<style>
  [hidden] {
    display: none;
  }
  fieldset {
    gap: 0.9rem;
  }
</style>
