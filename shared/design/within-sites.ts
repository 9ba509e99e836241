// For a model in which each site has a baseline of its own, and so only differences within a site count.
import { InputError } from '#shared/errors.ts';
import { countsShare } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import { withOutcomes, type Rows } from '#shared/optim/kernels/rows.ts';
import type { Study } from '#shared/study/study.ts';
import { listed } from '#shared/wording.ts';
import { targetFault, type Design, type Within } from './design.ts';
import { localMoments, massOf, poolMoments } from './moments.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { allRows } from '#shared/study/levels.ts';
import { isStratified } from '#shared/study/outcome.ts';
import { ADDING_SITES, SPREADS_WITHIN } from '#shared/release/declared/fit.ts';

/** A spread within sites this far below a column's own values is rounding. */
const ROUNDING = 1e-13;

/** Why a site's rows say nothing about the coefficients, if that is so. */
export function idleReason(study: Study, rows: Rows): string | undefined {
  if (rows.count < 2) return rows.count === 0 ? 'No row is fitted' : 'Only one row is fitted';
  const isAlone = FAMILIES[study.loss].strata?.compared(rows).length === 0;
  return (
    targetFault(study, localMoments(rows)) ?? (isAlone ? 'No other row is at risk at an event' : undefined)
  );
}

/** The rows that the coefficients rest on. */
export function addingRows(study: Study, rows: Rows): Int32Array {
  if (idleReason(study, rows)) return new Int32Array();
  return FAMILIES[study.loss].strata?.compared(rows) ?? allRows(rows.count);
}

/** The design for a fit of this site's rows alone, where an intercept serves as well as a site's own. */
export const aloneIn = (study: Study, { within, ...design }: Design): Design =>
  within && isStratified(study) ? { ...design, within: { ...within, spreads: within.ownSpreads } } : design;

/**
 * Centres a copy of the rows at this site, and pools the spreads that are left.
 * @param minimum the minimum count, under which one site's sums must not stand for a total
 */
export async function withinSites(
  gate: Gate,
  study: Study,
  design: Design,
  minimum: number,
): Promise<Within> {
  const { rows: all, terms, pooled, scaling } = design;
  const added = addingRows(study, all);
  const adds = added.length > 0;
  const [[sites, adding]] = await gate.sum(ADDING_SITES, [
    countsShare([Number(all.count > 0), Number(adds)]),
  ]);
  if (study.event && adding < (sites > 1 && minimum > 1 ? 2 : 1)) {
    const lacked = `an event in "${study.event}" while another of its rows is at risk`;
    throw new InputError(
      adding === 0
        ? `No site has ${lacked}, so no coefficient can be estimated.`
        : `Only one site has ${lacked}. The totals would be that site’s own, which a minimum count forbids.`,
    );
  }
  if (adding === 0) {
    throw new InputError(
      `No site has rows that differ in "${study.target}", so the site alone predicts it, and no coefficient can be estimated.`,
    );
  }
  if (adding === 1 && sites > 1 && minimum > 1) {
    throw new InputError(
      `Only one site has rows that differ in "${study.target}". The model would be that site’s own and show its intercept, which a minimum count forbids. Fit one intercept for all.`,
    );
  }

  gate.pass(SPREADS_WITHIN.guard);

  const chosen = new Float64Array(all.count);
  for (const i of added) chosen[i] = 1;
  const { means, spreads: own, ...size } = localMoments(all, adds ? chosen : undefined);
  const rows = withOutcomes(allocateRows(all.count, all.width), all);
  // Where no intercept takes up the offset's level, it would pass for an extreme predictor.
  const level = isStratified(study) ? added.reduce((sum, i) => sum + all.offset[i] / added.length, 0) : 0;
  rows.offset.set(all.offset.map((offset) => offset - level));
  rows.weights = all.weights;
  for (const i of added) {
    for (let j = 0; j < terms.length; j++)
      if (own[j] > 0) rows.values[i * rows.stride + j] = all.values[i * all.stride + j] - means[j];
  }

  // Pooled over all the fitted rows, since the number of those that add would tell of the order of the times.
  const share = adds ? Math.sqrt(massOf(size) / massOf(design.own)) : 0;
  if (adds && rows.strata) own.set(localMoments(centredByStratum(rows, added), chosen).spreads);
  const ownSpreads = own.slice(0, terms.length).map((spread) => share * spread);
  const left = await poolMoments(gate, SPREADS_WITHIN, {
    ...design.own,
    means: new Float64Array(terms.length),
    spreads: ownSpreads,
  });
  const spreads = left.spreads.map((spread, j) =>
    spread * scaling.scales[j] > ROUNDING * (Math.abs(pooled.means[j]) + pooled.spreads[j]) ? spread : 0,
  );
  if (!spreads.some(Boolean)) {
    throw new InputError(
      `Every term is constant within every ${rows.strata ? 'stratum' : 'site'}, so the effect of ${listed(terms)} cannot be told from the site’s own. Choose other features.`,
    );
  }
  return { rows, means: means.slice(0, terms.length), spreads, ownSpreads, sites, adding };
}

/** In place. A running mean leaves exact zeros in a column that is constant within a stratum. */
function centredByStratum(rows: Rows, added: Int32Array): Rows {
  const { values, stride, width, strata = [] } = rows;
  const sizes = new Int32Array(1 + added.reduce((most, i) => Math.max(most, strata[i]), 0));
  const means = new Float64Array(sizes.length * width);
  for (const i of added) {
    const [from, size] = [strata[i] * width, ++sizes[strata[i]]];
    for (let j = 0; j < width; j++) means[from + j] += (values[i * stride + j] - means[from + j]) / size;
  }
  for (const i of added)
    for (let j = 0; j < width; j++) values[i * stride + j] -= means[strata[i] * width + j];
  return rows;
}

/** The same at every site. */
export function withinCautions({ within, terms, pooled, rows }: Design): string[] {
  if (!within) return [];
  const constants = terms.filter((_, j) => within.spreads[j] === 0 && pooled.spreads[j] > 0);
  if (constants.length === 0) return [];
  const which = within.adding < within.sites ? ' that adds to the fit' : '';
  return [
    `Constant within every ${rows.strata ? 'stratum' : 'site'}${which}, so not estimated: ${listed(constants)}. Such an effect cannot be told from the site’s own, which takes it up.`,
  ];
}
