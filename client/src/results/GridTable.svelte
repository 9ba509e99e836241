<script lang="ts">
  import { clipboardForms } from '#shared/record/clipboard.ts';
  import type { Grid } from '#shared/record/blocks.ts';
  import CopyButton from '../components/CopyButton.svelte';
  import Scroller from '../components/Scroller.svelte';
  import RowName from './RowName.svelte';

  const { grid }: { grid: Grid } = $props();
  const [head, ...body] = $derived(grid.rows);
</script>

<div class="stack tight">
  <Scroller keepsNames label={grid.title} height={body.length > 60 ? '45rem' : undefined}>
    <table aria-label={grid.title}>
      <thead>
        <tr>
          {#each head as heading, column (column)}<th scope="col">{heading}</th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each body as [name, ...cells], row (row)}
          <tr>
            <RowName {name} />
            {#each cells as cell, column (column)}<td>{cell}</td>{/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </Scroller>
  <div class="foot">
    {#if grid.note}<p class="soft small">{grid.note}</p>{/if}
    <CopyButton label="Copy table" subject={grid.title} forms={() => clipboardForms(grid)} />
  </div>
</div>

<style>
  .foot {
    display: flex;
    flex-wrap: wrap;
    justify-content: end;
    align-items: baseline;
    gap: 0 1rem;
  }
  p {
    flex: 1 1 16rem;
  }
  th {
    white-space: normal;
    overflow-wrap: break-word;
  }
</style>
