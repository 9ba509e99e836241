<script lang="ts">
  import type { Grid } from '#shared/record/blocks.ts';
  import GridTable from './GridTable.svelte';

  const { grid }: { grid?: Grid } = $props();
</script>

{#if grid}
  <div class="stack tight tests">
    <h3>{grid.title}</h3>
    <GridTable {grid} />
  </div>
{/if}

<style>
  .tests {
    max-width: 36rem;
  }
</style>
