<script lang="ts">
  import { balanceWords, DEFAULT_DELTA_LIMIT, type Balance } from '#shared/privacy/ledger.ts';
  import Field from '../components/Field.svelte';
  import Fold from '../components/Fold.svelte';
  import type { Terms } from './terms.svelte.ts';

  const { terms, balance }: { terms: Terms; balance: Balance } = $props();
  const { name, limit, isOver } = $derived(balance);

  function setLimit(part: 'epsilon' | 'delta', input: HTMLInputElement): void {
    if (!input.reportValidity()) return;
    const kept = { epsilon: 0, delta: DEFAULT_DELTA_LIMIT, ...limit };
    if (input.value !== '') void terms.settle(name, { ...kept, [part]: input.valueAsNumber });
    else void terms.settle(name, part === 'epsilon' ? null : { ...kept, delta: DEFAULT_DELTA_LIMIT });
  }
</script>

<p class="note" class:error={isOver} role={isOver ? 'alert' : undefined}>
  {balanceWords(balance)}
  {#if isOver}To take part, ask the host for a smaller ε or δ, or raise the limit.{/if}
</p>
<Fold title="Your privacy budget" aside={limit ? `at most ε = ${limit.epsilon}` : 'no limit'}>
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
          onchange={({ currentTarget }) =>
            currentTarget.reportValidity() && terms.settle(currentTarget.value)}
        />
      {/snippet}
    </Field>
  </div>
</Fold>
