import type { Sample } from '#shared/design/sample.ts';
import { addingRows } from '#shared/design/within-sites.ts';
import type { Notice } from '#shared/errors.ts';
import { Carrier } from '#shared/network/carrier.ts';
import { countsShare, type Network } from '#shared/network/network.ts';
import { together } from '#shared/network/together.ts';
import { isSmall, USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Merge } from '#shared/study/merge.ts';
import type { Study } from '#shared/study/study.ts';
import {
  categoriesIn,
  countedIn,
  groupsOf,
  levelCounts,
  outcomeGroups,
  targetCategory,
  termsIn,
  type Category,
  type Group,
} from './counted.ts';
import { heavyGroups } from './heavy.ts';
import { ownLevelsOf } from './own-levels.ts';
import { columnsOf, levelsToMerge, refusalOf, shortfallWarning, type Shortfall } from './shortfall.ts';
import { findRare, findRareWithin } from './usual.ts';
import { isWithinSites } from '#shared/study/outcome.ts';

const TOPIC = 'counts of rows';

export interface Rules {
  /** The largest that the study or any peer asks for. Null to warn only, and 0 for public rows, which are not counted. */
  minimum: number | null;
  stopsAtOwnLevel: boolean;
}

export interface Counts {
  /** The same at every site. */
  warnings: string[];
  /** For this peer's eyes only. */
  notices: Notice[];
  /** The held-out rows of all sites. */
  heldOut: number;
}

/** Makes sure, by masked counts alone, that no total will rest on too few rows. No sum but counts goes before it. */
export async function checkCounts(
  network: Network,
  study: Study,
  binding: Binding,
  sample: Sample,
  { minimum, stopsAtOwnLevel }: Rules,
): Promise<Counts> {
  if (minimum === 0) return { warnings: [], notices: [], heldOut: 0 };
  const groups = groupsOf(study, sample);
  groups.push(...(await heavyGroups(network, sample, groups)), ...outcomeGroups(study, sample));
  const categories = categoriesIn(binding, sample.encoding);
  const classes = targetCategory(binding, sample.encoding);
  const held = [...categories, ...classes].map((category) => levelCounts(category, groups[0]).map(Math.sign));
  const opening = new Carrier(network, 'the sites that hold each level', [
    countsShare(groups.map(({ rows }) => rows.length)),
    ...held.map(countsShare),
  ]);
  // The counts of a group of one row would spell that row, so the sizes of subgroups go ahead.
  if (groups.length > 1) await opening.sum(TOPIC, []);

  const adding = isWithinSites(study) && addingRows(study, sample.fitted.rows);
  const shortfallsAt = async (least: number): Promise<Shortfall[]> => {
    const isTooSmall = (at: number): boolean => isSmall(opening.totals[0][at], least);
    const tasks = groups.map(({ kind, part, rows }, at) => async (lane: Network): Promise<Shortfall[]> => {
      if (groups.length > 1 && isTooSmall(at)) return [{ kind, columns: [] }];
      const isOutcome = kind === 'outcome';
      const counted = isOutcome
        ? termsIn(binding, sample.encoding, categories, part)
        : countedIn(study, binding, sample.encoding, categories, part);
      const isRare = await findRare(lane, TOPIC, counted, rows, least);
      if (isTooSmall(at)) return [{ kind, columns: [] }];
      const isRareWithin =
        adding && part === sample.fitted && !isOutcome
          ? await findRareWithin(lane, TOPIC, counted, adding, least)
          : [];
      return counted.flatMap(({ columns }, j) => (isRare[j] || isRareWithin[j] ? { kind, columns } : []));
    });
    return (await (groups.length > 1 ? together(opening, TOPIC, tasks) : tasks[0](opening))).flat();
  };

  const warned = Math.max(minimum ?? 0, USUAL_MINIMUM);
  const found = await shortfallsAt(warned);
  const [sizes, ...holders] = opening.totals;
  if (found.length > 0 && minimum !== null && minimum > 1) {
    const short = minimum < warned ? await shortfallsAt(minimum) : found;
    if (short.length > 0) {
      const named = new Set(columnsOf(short));
      const rare = categories.flatMap((category, i) =>
        named.has(category.column) ? { category, holders: holders[i] } : [],
      );
      const large = groups.filter((_, at) => sizes[at] >= minimum);
      const refusal = refusalOf(study, short, minimum, await mergesFor(network, rare, large, minimum));
      // The first peer to fail stops the rest. After this sum, or a failure in it, each has the remedies.
      await network.sum(TOPIC, []).catch(() => {});
      throw refusal;
    }
  }

  const own = ownLevelsOf(categories, held, holders, network.seat.graph.size);
  if (own && stopsAtOwnLevel) throw own.refusal;
  // Sites that each hold their own classes are a use of the model, so this stops nothing.
  const ownClasses = ownLevelsOf(classes, held.slice(-1), holders.slice(-1), network.seat.graph.size);
  return {
    warnings: found.length > 0 ? [shortfallWarning(found, warned)] : [],
    notices: [own, ownClasses].flatMap((each) => each?.notice ?? []),
    heldOut: sizes[groups.findIndex(({ kind }) => kind === 'held out')] ?? 0,
  };
}

async function mergesFor(
  network: Network,
  rare: readonly { category: Category; holders: Float64Array }[],
  groups: readonly Group[],
  minimum: number,
): Promise<Merge[]> {
  if (rare.length === 0) return [];
  const shares = rare.flatMap(({ category, holders }) =>
    groups.map((group) =>
      // The full count of a level that one site holds would be that site's own.
      countsShare(
        levelCounts(category, group).map((rows, at) => (holders[at] > 1 ? rows : Math.min(rows, minimum))),
      ),
    ),
  );
  const totals = await network.sum(TOPIC, shares);
  return rare.flatMap(({ category: { column, levels: all } }) => {
    const levels = levelsToMerge(all, totals.splice(0, groups.length), minimum);
    return levels ? { column, levels } : [];
  });
}
