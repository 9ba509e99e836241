<script lang="ts">
  import type { Model } from '#shared/model/model.ts';
  import { jointGrid } from '#shared/model/term-tables.ts';
  import Scroller from '../components/Scroller.svelte';

  const { model }: { model: Model } = $props();
  const grid = $derived(jointGrid(model));
</script>

{#if grid}
  {@const [head, ...body] = grid.rows}
  <div class="stack tight joint">
    <h3>{grid.title}</h3>
    <Scroller label={grid.title}>
      <table aria-label={grid.title}>
        <thead>
          <tr>
            {#each head as heading (heading)}<th scope="col">{heading}</th>{/each}
          </tr>
        </thead>
        <tbody>
          {#each body as [name, ...cells], row (row)}
            <tr>
              <th scope="row">{name}</th>{#each cells as cell, column (column)}<td>{cell}</td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
    </Scroller>
    <p class="soft small">{grid.note}</p>
  </div>
{/if}

<style>
  .joint {
    max-width: 36rem;
  }
</style>
