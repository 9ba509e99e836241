<script lang="ts">
  import { matchKey } from '#shared/data/table.ts';
  import { splitCell, type Table } from '#shared/record/blocks.ts';
  import { clipboardForms } from '#shared/record/clipboard.ts';
  import CopyButton from '../components/CopyButton.svelte';
  import Scroller from '../components/Scroller.svelte';
  import RowName from './RowName.svelte';

  const { table }: { table: Table } = $props();
  const { title, label, terms, note } = $derived(table);
  const [head, ...body] = $derived(table.rows);

  let search = $state('');
  let limit = $state(60);
  const isRanked = $derived(terms === 'largest first');
  const found = $derived(
    isRanked ? body.filter(([name]) => matchKey(name).includes(matchKey(search))) : body,
  );
  const shown = $derived(isRanked ? found.slice(0, limit + 1) : found);
  const height = $derived(terms && body.length > 25 ? '31rem' : body.length > 60 ? '45rem' : undefined);
</script>

<div class="stack tight">
  {#if isRanked}
    <input
      type="search"
      aria-label="Find a term"
      placeholder="Find a term (largest effect first)"
      bind:value={search}
    />
  {/if}
  <Scroller keepsNames label={label ?? title} {height}>
    <table aria-label={label ? undefined : title}>
      <thead>
        <tr>
          {#each head as heading, column (column)}<th scope="col">{heading}</th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each shown as [name, ...cells], row (row)}
          <tr class:soft={terms && !Number(cells[head.indexOf('Coefficient') - 1])}>
            <RowName {name} />
            {#each cells.map(splitCell) as [figure, brackets], column (column)}
              <td>
                {figure}{#if brackets}<span>{brackets}</span>{/if}
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
    {#if found.length > shown.length}
      <button class="quiet small" onclick={() => (limit *= 4)}>
        Show more of the {found.length.toLocaleString('en')}
      </button>
    {:else if isRanked && found.length === 0}
      <p class="soft small">No term has that name.</p>
    {/if}
  </Scroller>
  <div class="foot">
    {#if note}<p class="soft small">{note}</p>{/if}
    <CopyButton label="Copy table" subject={title} forms={() => clipboardForms(table)} />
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
  @media (width < 36rem) {
    td span {
      display: block;
      font-size: 0.8em;
    }
  }
</style>
