<script lang="ts">
  import type { ColumnSummary, Preview } from '#shared/data/options.ts';
  import { counted } from '#shared/wording.ts';
  import Scroller from './Scroller.svelte';

  const { preview }: { preview: Preview } = $props();

  const MOST_COLUMNS = 40;
  const MOST_ROWS = 4;
  const columns = $derived(preview.columns.slice(0, MOST_COLUMNS));
  const unseen = $derived(preview.columns.length - columns.length);

  const kindOf = ({ type, isDate, unsuitable, levelCount }: ColumnSummary): string =>
    unsuitable === 'date' && !isDate
      ? `date or time, as ${type === 'text' ? 'text' : 'a number'}`
      : (unsuitable ?? (type === 'text' ? counted(levelCount, 'level') : isDate ? 'date' : 'number'));
</script>

<Scroller label="Preview of the first rows">
  <table>
    <thead>
      <tr>
        {#each columns as column, index (index)}
          <th scope="col" class:text={column.type === 'text'}>
            <strong>{column.name || '(unnamed)'}</strong>
            {#if column.label}<span class="label" title={column.label}>{column.label}</span>{/if}
            <span>{kindOf(column)}</span>
            {#if column.missing > 0}<span class="flaw">
                {column.missing.toLocaleString('en')} missing
              </span>{/if}
            {#if column.strays > 0}<span class="flaw">{counted(column.strays, 'stray word')}</span>{/if}
          </th>
        {/each}
        {#if unseen > 0}<th scope="col">and {counted(unseen, 'more column')}</th>{/if}
      </tr>
    </thead>
    <tbody>
      {#each preview.rows.slice(0, MOST_ROWS) as cells, row (row)}
        <tr>
          {#each columns as { type }, index (index)}
            <td class:text={type === 'text'} class:soft={cells[index] === ''}>{cells[index] || '–'}</td>
          {/each}
          {#if unseen > 0}<td class="soft">…</td>{/if}
        </tr>
      {/each}
    </tbody>
  </table>
</Scroller>

<style>
  table {
    font-size: 0.8125rem;
  }
  th {
    vertical-align: top;
  }
  td {
    max-width: 14rem;
    padding-block: 0.25rem;
    overflow: hidden;
    text-overflow: ellipsis;
  }
  strong {
    color: var(--ink);
  }
  span {
    display: block;
    font-size: 0.7rem;
    font-weight: 400;
  }
  .label {
    max-width: 11rem;
    overflow: hidden;
    color: var(--ink);
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  th:not(.text) .label {
    margin-left: auto;
  }
  .flaw {
    color: var(--warn);
  }
</style>
