<script lang="ts">
  import { fewRowsOf } from '#shared/room/few-rows.ts';
  import { isActive, nounOf } from '#shared/room/situation.ts';
  import { weightlessWords } from '#shared/study/review.ts';
  import { counted } from '#shared/wording.ts';
  import Check from '../components/Check.svelte';
  import Remedies from '../components/Remedies.svelte';
  import type { Session } from './session.svelte.ts';
  import TellReason from './TellReason.svelte';

  /** Unless `isOpen`, it shows only what needs attention. */
  const { session, isOpen }: { session: Session; isOpen: boolean } = $props();
  const { view, proposal, shard, vetting } = $derived(session);
  /** Until a new file has been checked, the last answer is about the file before it. */
  const answer = $derived(vetting.answer?.loaded === shard.loaded ? vetting.answer : undefined);
  const mayEdit = $derived(view.host === view.self && !isActive(view.agenda.run));
</script>

{#if answer?.fault}
  <p class="note error" role="alert">
    {answer.fault.message}
    <Remedies
      remedies={answer.fault.remedies}
      analysis={answer.faultIn}
      {shard}
      proposal={mayEdit ? proposal : undefined}
    />
  </p>
  <TellReason {session} />
{:else if answer && !answer.invalidity && (isOpen || fewRowsOf(answer))}
  {@const { usable, rows, costliest } = answer}
  {@const few = fewRowsOf(answer)}
  <p class="note" class:warning={usable < rows / 2} class:good={usable === rows}>
    {view.study ? 'The study keeps' : 'The plan’s analyses keep up to'}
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
