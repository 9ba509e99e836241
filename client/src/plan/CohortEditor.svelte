<script lang="ts">
  import { tick } from 'svelte';
  import type { PlanReview } from '#shared/analyses/review.ts';
  import { MAX_DERIVED, MAX_STEPS } from '#shared/cohort/cohort.ts';
  import Check from '../components/Check.svelte';
  import TextField from '../components/TextField.svelte';
  import type { PlanDraft } from './draft.ts';
  import { isWritten, nextId, revised, without, type PlanForm } from './form.ts';
  import { keptWords } from './kept.ts';

  interface Props {
    form: PlanForm;
    faults: PlanDraft['faults'];
    review?: PlanReview;
    change: (changes: Partial<PlanForm>) => void;
  }
  const { form, faults, review, change }: Props = $props();
  const { derive, include } = $derived(form);
  const written = $derived(include.filter(isWritten));
  const prefix = $props.id();

  async function add(changesWith: (id: number) => Partial<PlanForm>) {
    const id = nextId(form);
    change(changesWith(id));
    await tick();
    document.getElementById(`${prefix}-${id}`)?.querySelector('input')?.focus();
  }
</script>

{#snippet remover(what: string, onclick: () => void)}
  <button class="quiet small" aria-label="Remove {what}" {onclick}>Remove</button>
{/snippet}

<TextField label="Title" maxlength={300} value={form.title} onchange={(title) => change({ title })} />
<p class="soft small">
  Each site derives the columns first, and then keeps the rows that meet each condition in turn. Both are in
  R’s notation, as in
  <code>pmin(time, 1826)</code> or <code>age >= 18 & sex == "f"</code>.
</p>
{#each derive as { id, name, expression }, at (id)}
  <div class="step" id="{prefix}-{id}">
    <div class="name">
      <TextField
        label="Derived column {at + 1}"
        placeholder="its name"
        isCode
        value={name}
        onchange={(name) => change({ derive: revised(derive, id, { name }) })}
      />
    </div>
    <div class="expression">
      <TextField
        label="Expression {at + 1}"
        isCode
        fault={faults.get(id)?.message}
        value={expression}
        onchange={(expression) => change({ derive: revised(derive, id, { expression }) })}
      />
    </div>
    {@render remover(`derived column ${at + 1}`, () => change({ derive: without(derive, id) }))}
  </div>
{/each}
{#each include as step, at (step.id)}
  {@const { id } = step}
  <div class="step" id="{prefix}-{id}">
    <div class="expression">
      <TextField
        label="Condition {at + 1}"
        isCode
        hint={written.includes(step) ? keptWords(review, review?.flow[written.indexOf(step) + 1]) : undefined}
        fault={faults.get(id)?.message}
        value={step.expression}
        onchange={(expression) => change({ include: revised(include, id, { expression }) })}
      />
    </div>
    {@render remover(`condition ${at + 1}`, () => change({ include: without(include, id) }))}
  </div>
{/each}
<div class="row">
  <button
    class="small"
    disabled={derive.length >= MAX_DERIVED}
    onclick={() => add((id) => ({ derive: [...derive, { id, name: '', expression: '' }] }))}
  >
    Derive a column
  </button>
  <button
    class="small"
    disabled={include.length >= MAX_STEPS}
    onclick={() => add((id) => ({ include: [...include, { id, expression: '' }] }))}
  >
    Add a condition
  </button>
</div>
{#if form.analyses.length > 1}
  <Check
    label="Same rows"
    hint="Keeps only the rows that are complete for every analysis."
    checked={form.sameRows}
    onchange={(sameRows) => change({ sameRows })}
  />
{/if}

<style>
  .step {
    display: flex;
    flex-wrap: wrap;
    align-items: start;
    gap: 0.4rem 0.75rem;
  }
  .name {
    flex: 0 1 9rem;
  }
  .expression {
    flex: 1 1 11rem;
    min-width: 0;
  }
  .step button {
    margin-top: 1.7rem;
  }
  @media (width < 40rem) {
    .name {
      flex-basis: 100%;
    }
  }
</style>
