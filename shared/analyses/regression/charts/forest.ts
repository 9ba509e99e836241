import type { Model } from '#shared/model/model.ts';
import { interceptOf, ratioName, splineTerms } from '#shared/model/terms.ts';
import { forestPlot } from '#shared/record/charts/forest.ts';
import { DEFAULT_WIDTH } from '#shared/record/charts/svg.ts';
import { shortNames } from '../wording/term-tables.ts';

const MOST_TERMS = 40;

/** Estimates with their 95% intervals, as odds or rate ratios where the loss has them. */
export function forestChart(model: Model, width = DEFAULT_WIDTH): string | undefined {
  const [bases, short] = [splineTerms(model), shortNames(model)];
  const all =
    model.inference?.terms.slice(interceptOf(model).length).filter(({ name }) => !bases.has(name)) ?? [];
  const clearest = new Set(all.toSorted((a, b) => a.pValue - b.pValue).slice(0, MOST_TERMS));
  const entries = all
    .filter((term) => clearest.has(term))
    .map((term) => ({ ...term, name: short(term.name) }));
  const heading =
    entries.length < all.length ? `The ${entries.length} of ${all.length} terms with the least p` : undefined;
  return forestPlot({ entries, ratio: ratioName(model), each: 'term', heading }, width);
}
