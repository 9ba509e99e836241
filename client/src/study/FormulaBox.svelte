<script lang="ts">
  import { FormulaError } from '#shared/formula/syntax.ts';
  import Field from '../components/Field.svelte';
  import { usedCandidates } from './candidates.ts';
  import type { Editing } from './form.ts';
  import { shownFormula } from './terms.ts';
  import { readFormula } from './typed-formula.ts';

  const { form, change, shard }: Editing = $props();

  const CONTEXT = 40;
  const faultId = $props.id();
  const text = $derived(shownFormula(form));
  const fault = $derived.by(() => {
    try {
      if (form.formula || form.typed !== undefined) readFormula(form, text, shard);
      return undefined;
    } catch (error) {
      if (error instanceof FormulaError) return error;
      throw error;
    }
  });
  const lacksBaseline = $derived(
    !form.formula && form.intercept === false && usedCandidates(form).some(({ type }) => type !== 'numeric'),
  );
</script>

<Field label="Formula" hint={fault ? undefined : 'In R’s notation, as in y ~ a * b + log(c) + ns(d, df = 4)'}>
  {#snippet children(id)}
    <textarea
      {id}
      class="code"
      rows="3"
      spellcheck="false"
      autocapitalize="off"
      autocomplete="off"
      aria-invalid={Boolean(fault)}
      aria-describedby={fault && faultId}
      bind:value={() => text, (typed) => change({ typed })}></textarea>
  {/snippet}
</Field>
{#if fault}
  {@const { from, to } = fault.place}
  {@const before = (from > CONTEXT ? '…' : '') + text.slice(Math.max(0, from - CONTEXT), from)}
  {@const after = text.slice(to, to + CONTEXT) + (text.length > to + CONTEXT ? '…' : '')}
  <div class="note error" id={faultId}>
    <code>{before}<mark>{text.slice(from, to) || ' '}</mark>{after}</code>
    <p>Here, {fault.fault}</p>
    {#if form.typed !== undefined}
      <button class="small" onclick={() => change({ typed: undefined })}>Back to the last that worked</button>
    {/if}
  </div>
{:else if lacksBaseline}
  <p class="soft small">
    The first level of each category has no term here. Edit the formula for R’s rule, which gives one to every
    level of the first category.
  </p>
{/if}

<style>
  code {
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  mark {
    background: var(--surface);
    color: inherit;
    font-weight: 700;
    box-shadow: 0 2px 0 currentColor;
  }
  p,
  button {
    margin-top: 0.4rem;
  }
</style>
