<script lang="ts">
  import { coefficientChart, forestChart } from '#shared/analyses/regression/charts/index.ts';
  import type { Model } from '#shared/model/model.ts';
  import { setsOf } from '#shared/model/sets.ts';
  import ModelChart from '../components/ModelChart.svelte';
  import SelectField from '../components/SelectField.svelte';
  import CoefficientTable from './CoefficientTable.svelte';

  const { model }: { model: Model } = $props();

  /** Of more sets than this, one is shown at a time. */
  const SHOWN_TOGETHER = 3;
  let wanted = $state(0);
  const sets = $derived(setsOf(model));
  const chosen = $derived(wanted < sets.length ? wanted : 0);
  const shown = $derived(sets.length > SHOWN_TOGETHER ? [sets[chosen]] : sets);
</script>

{#if shown.length < sets.length}
  <div class="choice">
    <SelectField
      label="Class shown"
      options={sets.map(({ of }, index) => [index, of?.className ?? ''] as const)}
      value={chosen}
      onchange={(index) => (wanted = index)}
    />
  </div>
{/if}
{#each shown as set, index (index)}
  {#if set.of}<h3>{set.of.title}</h3>{/if}
  <div class="pair">
    <CoefficientTable model={set} />
    <ModelChart model={set} draw={model.inference ? forestChart : coefficientChart} />
  </div>
{/each}

<style>
  .choice {
    max-width: 16rem;
  }
  h3 {
    margin-top: 0.6rem;
    overflow-wrap: anywhere;
  }
  /* The chart stands beside the table only if the table then has all the width that it needs. */
  .pair {
    display: flex;
    flex-wrap: wrap;
    gap: var(--gap) 2.5rem;
    margin-top: 0.4rem;
  }
  .pair > :global(*) {
    flex: 1 1 auto;
    min-width: 0;
  }
  .pair > :global(figure) {
    flex: 3 1 26rem;
    contain: inline-size;
  }
</style>
