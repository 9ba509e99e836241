<script lang="ts">
  import type { Notice } from '#shared/errors.ts';
  import { isActive, nameOf } from '#shared/room/situation.ts';
  import { describeStudy } from '#shared/study/describe.ts';
  import { counted } from '#shared/wording.ts';
  import Remedies from '../components/Remedies.svelte';
  import Step from '../components/Step.svelte';
  import StudyEditor from '../study/StudyEditor.svelte';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const { view, proposal, shard, terms } = $derived(session);
  const { study, topology, run } = $derived(view.plan);
  const isHost = $derived(view.host === view.self);
  const { answer } = $derived(terms);
</script>

{#snippet faultNote({ message, remedies }: Notice)}
  <p class="note error" role="alert">
    {message}
    <Remedies {remedies} {shard} proposal={isHost && !isActive(run) ? proposal : undefined} />
  </p>
{/snippet}

<Step
  number={2}
  title="The study"
  aside={isHost || !view.host ? undefined : `Set by ${nameOf(view, view.host)}`}
  done={Boolean(study && answer && !answer.fault)}
>
  {#if isHost && proposal.form}
    <fieldset class="stack" disabled={isActive(run)}>
      <legend class="visually-hidden">Study</legend>
      <StudyEditor
        form={proposal.form}
        study={proposal.drafted?.study}
        shard={shard.loaded?.summary}
        {topology}
        onchange={(form) => proposal.edit(form)}
        ontopology={(topology) => session.peer.host.propose({ topology })}
      />
    </fieldset>
    {#if proposal.drafted?.fault}{@render faultNote(proposal.drafted.fault)}{/if}
  {:else if study}
    <dl class="facts">
      {#each describeStudy(study) as { label, value } (label)}
        <dt>{label}</dt>
        <dd>{value}</dd>
      {/each}
    </dl>
  {:else}
    <p class="soft">
      {isHost
        ? 'Load your data first: the study is made from its columns.'
        : 'The host has not set a study yet.'}
    </p>
  {/if}

  {#if answer?.fault}
    {@render faultNote(answer.fault)}
  {:else if answer}
    {@const { usable, rows, costliest } = answer}
    <p class="note" class:warning={usable < rows / 2} class:good={usable === rows}>
      The study keeps <strong>{usable.toLocaleString('en')} of your {counted(rows, 'row')}</strong>.
      {#if costliest}“{costliest.column}” costs the most: it is missing in {costliest.rows.toLocaleString(
          'en',
        )}.{/if}
    </p>
  {/if}
</Step>

<style>
  fieldset {
    gap: 0.9rem;
  }
</style>
