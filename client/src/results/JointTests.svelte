<script lang="ts">
  import type { Model } from '#shared/model/model.ts';
  import { jointGrid } from '#shared/model/term-tables.ts';
  import GridTable from './GridTable.svelte';

  const { model }: { model: Model } = $props();
  const grid = $derived(jointGrid(model));
</script>

{#if grid}
  <div class="stack tight joint">
    <h3>{grid.title}</h3>
    <GridTable {grid} />
  </div>
{/if}

<style>
  .joint {
    max-width: 36rem;
  }
</style>
