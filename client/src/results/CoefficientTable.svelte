<script lang="ts">
  import { matchKey } from '#shared/data/table.ts';
  import { figure, paddedFigure } from '#shared/model/format.ts';
  import { clipboardForms } from '#shared/record/clipboard.ts';
  import { noiseCells, noiseHeadings } from '#shared/analyses/regression/wording/noise.ts';
  import type { CoefficientSet } from '#shared/model/sets.ts';
  import { withReferences } from '#shared/analyses/regression/wording/term-tables.ts';
  import {
    interceptOf,
    ratioName,
    termsOf,
    waldCells,
    waldHeadings,
    type Term,
  } from '#shared/model/terms.ts';
  import CopyButton from '../components/CopyButton.svelte';
  import Scroller from '../components/Scroller.svelte';
  import RowName from './RowName.svelte';

  const { model }: { model: CoefficientSet } = $props();
  const whose = $derived(model.of ? ` of ${model.of.title}` : '');

  const PAGE = 60;
  let search = $state('');
  let limit = $state(PAGE);

  const terms = $derived(termsOf(model));
  const isLong = $derived(terms.length > PAGE);
  const ordered = $derived([
    ...interceptOf(model),
    ...(isLong ? terms.toSorted((a, b) => Math.abs(b.effect) - Math.abs(a.effect)) : terms),
  ]);
  const found = $derived(ordered.filter(({ name }) => matchKey(name).includes(matchKey(search))));
  const inferred = $derived(new Map(model.inference?.terms.map((term) => [term.name, term])));
  const ratio = $derived(ratioName(model));
  const headings = $derived(
    model.inference
      ? ['Std. error', ...waldHeadings(ratio)]
      : [...noiseHeadings(model), '× standard deviation'],
  );

  function cellsOf(row: Term): string[] {
    if (!model.inference) return [...noiseCells(model, row), figure(row.effect, 3)];
    const term = inferred.get(row.name);
    if (!term) return headings.map(() => '–');
    return [paddedFigure(term.standardError, 3), ...waldCells(term, ratio)];
  }

  const rowsOf = (some: Term[]): string[][] =>
    withReferences(
      model,
      some.map((row) => [row.name, paddedFigure(row.coefficient, 4), ...cellsOf(row)]),
    );

  /** Every term, whatever the search or the page. */
  const forms = (): Record<string, string> =>
    clipboardForms({
      title: 'Coefficients',
      rows: [['Term', 'Coefficient', ...headings], ...rowsOf(ordered)],
    });
</script>

<div class="stack tight">
  {#if isLong}
    <input
      type="search"
      aria-label="Find a term"
      placeholder="Find a term (largest effect first)"
      bind:value={search}
    />
  {/if}
  <Scroller keepsNames label="Table of coefficients{whose}" height={terms.length > 24 ? '31rem' : undefined}>
    <table>
      <thead>
        <tr>
          {#each ['Term', 'Coefficient', ...headings] as heading (heading)}<th scope="col">
              {heading}
            </th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each rowsOf(found.slice(0, limit + 1)) as [name, ...cells], index (index)}
          <tr class:soft={!Number(cells[0])}>
            <RowName {name} />
            {#each cells as cell, column (column)}<td>{cell}</td>{/each}
          </tr>
        {/each}
      </tbody>
    </table>
    {#if found.length > limit + 1}
      <button class="quiet small" onclick={() => (limit *= 4)}>
        Show more of the {found.length.toLocaleString('en')}
      </button>
    {:else if found.length === 0}
      <p class="soft small">No term has that name.</p>
    {/if}
  </Scroller>
  <CopyButton label="Copy table" subject="Coefficients{whose}" {forms} />
</div>

<style>
  thead th {
    white-space: normal;
  }
</style>
