import type { Encoding } from '#shared/design/encoding.ts';
import type { Sample } from '#shared/design/sample.ts';
import { addingRows } from '#shared/design/within-sites.ts';
import type { Merge, Notice } from '#shared/errors.ts';
import { countsShare } from '#shared/network/shares.ts';
import { isSmall, USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import { carrying, type Carrier } from '#shared/release/carrier.ts';
import { LEVEL_HOLDERS, ROW_COUNTS } from '#shared/release/declared/opening.ts';
import type { Gate } from '#shared/release/gate.ts';
import { GUARDS } from '#shared/release/release.ts';
import { together } from '#shared/release/together.ts';
import type { Binding } from '#shared/study/bind.ts';
import { hasSiteEffects } from '#shared/study/outcome.ts';
import type { Study } from '#shared/study/study.ts';
import { aboutPlacedKnots, computedIn } from './computed.ts';
import {
  byDepth,
  categoriesIn,
  countedIn,
  groupsOf,
  levelCounts,
  observedGroups,
  outcomeGroups,
  targetCategory,
  termsIn,
  type Category,
  type Counted,
  type Group,
} from './counted.ts';
import { heavyGroups } from './heavy.ts';
import { ownLevelsOf } from './own-levels.ts';
import { columnsOf, levelsToMerge, refusalOf, shortfallWarning, type Shortfall } from './shortfall.ts';
import { findRare, findRareWithin } from './usual.ts';

export interface Counts {
  /** The same at every site. */
  warnings: string[];
  /** The held-out rows of all sites. */
  heldOut: number;
}

/** For each group, what is to be counted in it. */
type Batch = Map<Group, Counted[]>;

/** Makes sure, by masked counts alone, that no total will rest on too few rows. */
export class Counter {
  private readonly groups: Group[];
  private readonly categories: Category[];
  private readonly classes: Category[];
  /** For each of those, 1 for each level among this site's fitted rows. */
  private readonly held: Int32Array[];
  /** Its first sum carries the groups' sizes, and the sites that hold each level. */
  private readonly opening: Carrier;
  private heavySizes: ArrayLike<number> & Iterable<number> = [];
  private readonly found: Shortfall[] = [];

  /** @param minimum the largest that the study or any peer asks for: null to warn only, and 0 for public rows */
  constructor(
    gate: Gate,
    private readonly study: Study,
    private readonly binding: Binding,
    private readonly sample: Sample,
    private readonly minimum: number | null,
  ) {
    this.groups = [
      ...groupsOf(study, sample),
      ...outcomeGroups(study, sample),
      ...observedGroups(study, binding, sample),
    ];
    this.categories = categoriesIn(binding, sample.encoding);
    this.classes = targetCategory(binding, sample.encoding);
    this.held = [...this.categories, ...this.classes].map((category) =>
      levelCounts(category, this.groups[0]).map(Math.sign),
    );
    this.opening = carrying(gate, LEVEL_HOLDERS, [
      countsShare(this.groups.map(({ rows }) => rows.length)),
      ...this.held.map(countsShare),
    ]);
  }

  /** Counts all that needs no other sum first. Gives notices for this peer's eyes only. */
  async countColumns(stopsAtOwnLevel: boolean): Promise<Notice[]> {
    const notices =
      this.minimum === 0 ? [] : await this.countKnown().then(() => this.ownLevels(stopsAtOwnLevel));
    this.opening.pass(GUARDS.columnCounts);
    return notices;
  }

  /** Counts the rest: the terms of splines whose knots were open, and all again without the rows of slight weight. */
  async countTerms(placed: Encoding): Promise<Counts> {
    const { opening, study, binding, sample, minimum } = this;
    if (minimum === 0) {
      opening.pass(GUARDS.termCounts);
      return { warnings: [], heldOut: 0 };
    }
    const heavy = await heavyGroups(opening, sample, groupsOf(study, sample));
    if (heavy.length > 0)
      [this.heavySizes] = await opening.sum(ROW_COUNTS, [countsShare(heavy.map(({ rows }) => rows.length))]);
    this.groups.push(...heavy);
    if (placed !== sample.encoding || heavy.length > 0) {
      await this.count(
        this.batchOf((group) => [
          ...this.seriesIn(group).filter(({ awaitsKnots }) => awaitsKnots || group.kind === 'heavy'),
          ...aboutPlacedKnots(study, binding, placed, group),
        ]),
      );
    }
    opening.pass(GUARDS.termCounts);
    return {
      warnings: this.found.length > 0 ? [shortfallWarning(this.found, this.warned)] : [],
      heldOut: this.sizes[this.groups.findIndex(({ kind }) => kind === 'held out')] ?? 0,
    };
  }

  private get warned(): number {
    return Math.max(this.minimum ?? 0, USUAL_MINIMUM);
  }

  private get sizes(): number[] {
    return [...this.opening.totals()[0], ...this.heavySizes];
  }

  private batchOf(seriesIn: (group: Group) => Counted[]): Batch {
    return new Map(this.groups.map((group) => [group, seriesIn(group)]));
  }

  private seriesIn(group: Group): Counted[] {
    const { study, binding, categories } = this;
    const { encoding } = this.sample;
    const finished =
      group.kind === 'outcome'
        ? termsIn(binding, encoding, categories, group.part)
        : countedIn(study, binding, encoding, categories, group.part);
    return [...finished, ...computedIn(study, binding, encoding, group)];
  }

  private async countKnown(): Promise<void> {
    // The counts of a group of one row would spell that row, so the sizes of subgroups go ahead.
    if (this.groups.length > 1) await this.opening.sum(ROW_COUNTS, []);
    const known = this.batchOf((group) => this.seriesIn(group).filter(({ awaitsKnots }) => !awaitsKnots));
    for (const isDue of byDepth([...known.values()].flat()))
      await this.count(this.batchOf((group) => known.get(group)!.filter(isDue)));
  }

  private async count(batch: Batch): Promise<void> {
    const { minimum, warned, opening } = this;
    const found = await this.shortfallsIn(batch, warned);
    for (const shortfall of found) this.found.push(shortfall);
    if (found.length === 0 || minimum === null || minimum <= 1) return;
    const short = minimum < warned ? await this.shortfallsIn(batch, minimum) : found;
    if (short.length === 0) return;
    const refusal = refusalOf(this.study, short, minimum, await this.mergesFor(short, minimum));
    // The first peer to fail stops the rest. After this sum, or a failure in it, each has the remedies.
    await opening.sum(ROW_COUNTS, []).catch(() => {});
    throw refusal;
  }

  private async shortfallsIn(batch: Batch, least: number): Promise<Shortfall[]> {
    const { study, sample, opening } = this;
    const isTooSmall = (at: number): boolean => isSmall(this.sizes[at], least);
    const tasks = [...batch].map(
      ([{ kind, rows }, counted], at) =>
        async (lane: Gate): Promise<Shortfall[]> => {
          if (batch.size > 1 && isTooSmall(at)) return [{ kind, columns: [] }];
          const isRare = await findRare(lane, ROW_COUNTS, counted, rows, least);
          if (isTooSmall(at)) return [{ kind, columns: [] }];
          const isRareWithin =
            kind === 'fitted' && hasSiteEffects(study)
              ? await findRareWithin(lane, ROW_COUNTS, counted, addingRows(study, sample.fitted.rows), least)
              : [];
          return counted.flatMap(({ columns, detail }, j): Shortfall | never[] =>
            isRare[j] || isRareWithin[j] ? { kind: isRare[j] ? kind : 'within', columns, detail } : [],
          );
        },
    );
    return (await (tasks.length > 1 ? together(opening, ROW_COUNTS, tasks) : tasks[0](opening))).flat();
  }

  private async mergesFor(short: readonly Shortfall[], minimum: number): Promise<Merge[]> {
    const [named, { sizes }] = [new Set(columnsOf(short)), this];
    const [, ...holders] = this.opening.totals();
    const rare = [...this.categories.entries()].filter(([, { column }]) => named.has(column));
    if (rare.length === 0) return [];
    const groups = this.groups.filter((_, at) => sizes[at] >= minimum);
    const shares = rare.flatMap(([i, category]) =>
      groups.map((group) =>
        // The full count of a level that one site holds would be that site's own.
        countsShare(
          levelCounts(category, group).map((rows, at) =>
            holders[i][at] > 1 ? rows : Math.min(rows, minimum),
          ),
        ),
      ),
    );
    const totals = await this.opening.sum(ROW_COUNTS, shares);
    return rare.flatMap(([, { column, levels: all }]) => {
      const levels = levelsToMerge(all, totals.splice(0, groups.length), minimum);
      return levels ? { column, levels } : [];
    });
  }

  private ownLevels(stops: boolean): Notice[] {
    const { categories, classes, held, opening } = this;
    const [[, ...holders], peers] = [opening.totals(), opening.seat.graph.size];
    const own = ownLevelsOf(categories, held, holders, peers);
    if (own && stops) throw own.refusal;
    // Sites that each hold their own classes are a use of the model, so this stops nothing.
    const ownClasses = ownLevelsOf(classes, held.slice(-1), holders.slice(-1), peers);
    return [own, ownClasses].flatMap((each) => each?.notice ?? []);
  }
}
