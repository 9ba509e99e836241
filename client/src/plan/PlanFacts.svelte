<script lang="ts">
  import { analysesOf } from '#shared/analyses/index.ts';
  import { linesOfAnalysis, linesOfPlan } from '#shared/analyses/plan-words.ts';
  import { invalidity, type PlanReview } from '#shared/analyses/review.ts';
  import type { Plan } from '#shared/plan/plan.ts';
  import { counted, present } from '#shared/wording.ts';
  import Fold from '../components/Fold.svelte';

  /** `review` is of this site's own rows. */
  const { plan, review }: { plan: Plan; review?: PlanReview } = $props();
  const block = $derived(invalidity(plan));
  const kept = (rows?: number): string | undefined =>
    review && rows !== undefined
      ? `${rows.toLocaleString('en')} of your ${counted(review.rows, 'row')}`
      : undefined;
</script>

{#if block}
  <p class="note error" role="alert">{block.message}</p>
{:else}
  <dl class="facts">
    {#each linesOfPlan(plan, review) as { label, value, rows }, at (at)}
      <dt>{label}</dt>
      <dd>
        {value}
        {#if kept(rows)}<span class="soft kept">keeps {kept(rows)}</span>{/if}
      </dd>
    {/each}
  </dl>
  <ol class="stack tight" aria-label="Analyses">
    {#each analysesOf(plan) as planned, at (planned.name)}
      {@const lines = linesOfAnalysis(planned)}
      {@const rows = kept(review?.analyses[at]?.usable)}
      <li>
        <Fold
          title={planned.name}
          aside={present([lines[0]?.value, planned.where && `where ${planned.where}`, rows]).join(' · ')}
        >
          <dl class="facts">
            {#each lines as { label, value }, line (line)}
              <dt>{label}</dt>
              <dd>{value}</dd>
            {/each}
          </dl>
        </Fold>
      </li>
    {/each}
  </ol>
{/if}

<style>
  ol {
    margin: 0;
    padding: 0;
    list-style: none;
    overflow-wrap: anywhere;
  }
  li {
    padding-top: 0.5rem;
    border-top: 1px solid var(--rule);
  }
  .kept {
    display: inline-block;
    margin-left: 0.4rem;
  }
</style>
