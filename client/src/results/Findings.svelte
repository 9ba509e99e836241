<script lang="ts">
  import type { Outcome } from '#shared/agent/events.ts';
  import { errorChart, pathChart } from '#shared/analyses/regression/charts/index.ts';
  import { classConfusionGrid } from '#shared/analyses/regression/wording/confusion.ts';
  import { figure } from '#shared/model/format.ts';
  import { tableOne } from '#shared/analyses/describe/table-one.ts';
  import { counted } from '#shared/wording.ts';
  import ModelChart from '../components/ModelChart.svelte';
  import Curves from './Curves.svelte';
  import Finding from './Finding.svelte';
  import GridTable from './GridTable.svelte';
  import HeldOut from './HeldOut.svelte';
  import Heterogeneity from './Heterogeneity.svelte';
  import SiteIntercept from './SiteIntercept.svelte';
  import Survival from './Survival.svelte';

  /** All that a run found beside its coefficients. */
  const { outcome }: { outcome: Outcome } = $props();
  const { model, ownSurvival, ownIntercept, ownFit } = $derived(outcome);
  const { curves, description, heterogeneity, holdout, crossValidation } = $derived(model);
  const confusion = $derived(classConfusionGrid(model));

  /** Each takes most of a screen. Of more than this, all start as a line. */
  const MOST_OPEN = 2;
  const isBrief = $derived(
    [
      curves?.length,
      ownSurvival?.length,
      description,
      heterogeneity,
      holdout,
      confusion,
      crossValidation,
    ].filter(Boolean).length > MOST_OPEN,
  );
</script>

{#if curves?.length}<Curves {model} {curves} {isBrief} />{/if}

{#if ownSurvival?.length}<Survival {model} curves={ownSurvival} {isBrief} />{/if}

{#if description}
  <Finding title="Table 1" gist="{counted(description.variables.length, 'column')} described" {isBrief}>
    <GridTable grid={tableOne(description)} />
  </Finding>
{/if}

{#if ownIntercept}<SiteIntercept {model} own={ownIntercept} {isBrief} />{/if}

{#if heterogeneity}<Heterogeneity {model} own={ownFit} {isBrief} />{/if}

{#if holdout}<HeldOut {outcome} {holdout} {isBrief} />{/if}

{#if confusion}
  <Finding title={confusion.title} gist="Which class is taken for which" {isBrief}>
    <GridTable grid={confusion} />
  </Finding>
{/if}

{#if crossValidation}
  {@const { folds, strengths } = crossValidation}
  {@const gist = `${counted(folds, 'fold')} over ${counted(strengths.length, 'strength')} chose l1 = ${figure(model.l1)}`}
  <Finding title="How l1 was chosen" {gist} {isBrief}>
    <p class="soft small">{gist}.</p>
    <div class="columns">
      <ModelChart {model} draw={errorChart} />
      <ModelChart {model} draw={pathChart} />
    </div>
  </Finding>
{/if}

<style>
  .columns {
    gap: var(--gap) 2.5rem;
    margin-top: 0.4rem;
  }
</style>
