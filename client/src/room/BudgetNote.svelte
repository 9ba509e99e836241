<script lang="ts">
  import type { Spend } from '#shared/privacy/accountant.ts';
  import {
    balanceWords,
    DEFAULT_DELTA_LIMIT,
    exactWarning,
    spentWords,
    type Limits,
  } from '#shared/privacy/ledger.ts';
  import { standingWords } from '#shared/privacy/standing.ts';
  import Check from '../components/Check.svelte';
  import Field from '../components/Field.svelte';
  import Fold from '../components/Fold.svelte';
  import { persistence } from '../store/persistence.svelte.ts';
  import LedgerFile from './LedgerFile.svelte';
  import type { Session } from './session.svelte.ts';

  const { session, limits, isUnderWay }: { session: Session; limits: Limits; isUnderWay: boolean } = $props();
  const { vetting, view } = $derived(session);
  const { balance, standing, isExact } = $derived(limits);
  const { name, limit, isOver } = $derived(balance);
  const warning = $derived(exactWarning(limits));
  const hasMuchToLose = $derived(
    limit !== null || (balance.runs > 0 && !session.hasPublicRows) || standingWords(standing).length > 0,
  );
  $effect(() => persistence.check());

  const settle = (name: string, limit?: Spend | null): Promise<void> =>
    vetting.record((account) => account.settle(limit), name);

  function setLimit(part: 'epsilon' | 'delta', input: HTMLInputElement): void {
    if (!input.reportValidity()) return;
    const kept = { epsilon: 0, delta: DEFAULT_DELTA_LIMIT, ...limit };
    if (input.value !== '') void settle(name, { ...kept, [part]: input.valueAsNumber });
    else void settle(name, part === 'epsilon' ? null : { ...kept, delta: DEFAULT_DELTA_LIMIT });
  }
</script>

{#if !isExact}
  <p class="note" class:error={isOver} role={isOver ? 'alert' : undefined}>
    {balanceWords(balance)}
    {#if isOver}To take part, ask the host for a smaller ε or δ, or raise the limit.{/if}
  </p>
{:else if warning}
  <div class="note warning">
    <p>{warning}</p>
    <Check
      label="Take part in this exact study, outside my budget"
      disabled={isUnderWay}
      checked={Boolean(view.choices.allowsExact)}
      onchange={(allowsExact) => session.peer.choose({ allowsExact })}
    />
  </div>
{/if}
<Fold title="Your privacy budget" aside={limit ? `at most ε = ${limit.epsilon}` : 'no limit'}>
  {#if isExact}<p class="small">{spentWords(balance)} Only runs under differential privacy count.</p>{/if}
  <div class="fields">
    <Field label="Limit on ε" hint="Over all runs from this browser.">
      {#snippet children(id)}
        <input
          {id}
          type="number"
          step="any"
          min="0"
          placeholder="none"
          value={limit?.epsilon}
          onchange={({ currentTarget }) => setLimit('epsilon', currentTarget)}
        />
      {/snippet}
    </Field>
    <Field label="Limit on δ">
      {#snippet children(id)}
        <input
          {id}
          type="number"
          step="any"
          min="1e-15"
          max="0.5"
          disabled={!limit}
          value={limit?.delta}
          onchange={({ currentTarget }) => setLimit('delta', currentTarget)}
        />
      {/snippet}
    </Field>
    <Field
      label="Budget name"
      hint="All files count together. Name another budget only for other people’s rows."
    >
      {#snippet children(id)}
        <input
          {id}
          required
          maxlength="60"
          pattern=".*\S.*"
          value={name}
          onchange={({ currentTarget }) => currentTarget.reportValidity() && settle(currentTarget.value)}
        />
      {/snippet}
    </Field>
  </div>
</Fold>
<Fold title="Save or load your ledger" aside="your limits, and what you have spent">
  <LedgerFile {vetting} />
</Fold>
{#if hasMuchToLose && persistence.isRefused}
  <p class="note warning">
    This browser has not promised to keep your limits and what you have spent. If it clears its storage, they
    are gone without a word. Save your ledger, so that you can load it again.
  </p>
{/if}
