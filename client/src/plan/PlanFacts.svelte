<script lang="ts">
  import { analysesOf } from '#shared/analyses/index.ts';
  import { linesOfAnalysis, linesOfPlan } from '#shared/analyses/plan-words.ts';
  import { invalidity, type PlanReview } from '#shared/analyses/review.ts';
  import type { Plan } from '#shared/plan/plan.ts';
  import { abridged } from '#shared/study/describe.ts';
  import { present } from '#shared/wording.ts';
  import Fold from '../components/Fold.svelte';
  import { keptWords } from './kept.ts';

  /** `review` is of this site's own rows. */
  const { plan, review }: { plan: Plan; review?: PlanReview } = $props();
  /** The line that tells one analysis from the next, and its most characters before the details. */
  const [TERM_LABELS, FEW_TERMS] = [['Formula', 'Features', 'Columns'], 60];
  const block = $derived(invalidity(plan));
  const kept = (rows?: number): string | undefined => keptWords(review, rows);
</script>

{#if block}
  <p class="note error" role="alert">{block.message}</p>
{:else}
  <dl class="facts">
    {#each linesOfPlan(plan, review) as { label, value, rows }, at (at)}
      <dt>{label}</dt>
      <dd>
        {value}
        {#if kept(rows)}<span class="soft kept">{kept(rows)}</span>{/if}
      </dd>
    {/each}
  </dl>
  <ol class="stack tight" aria-label="Analyses">
    {#each analysesOf(plan) as planned, at (planned.name)}
      {@const lines = linesOfAnalysis(planned)}
      {@const terms = lines.find(({ label }) => TERM_LABELS.includes(label))}
      {@const rows = kept(review?.analyses[at]?.usable)}
      <li>
        <Fold
          title={planned.name}
          aside={present([
            lines[0]?.value,
            terms && abridged(terms.value, FEW_TERMS),
            planned.where && `where ${planned.where}`,
            rows,
          ]).join(' · ')}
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
