import { eachNonZero, sparseOf } from '#shared/data/sparse.ts';
import { levelKey } from '#shared/data/table.ts';
import type { Notice, Remedy } from '#shared/errors.ts';
import { total } from '#shared/optim/vectors.ts';
import { listed } from '#shared/wording.ts';
import type { Bound } from './bind.ts';
import { byCodePoint, isNumeral, sortLevels } from './levels.ts';
import { CODE_PAIRS, suggestMapping } from './spellings.ts';

/** A level is missed where this many rows of it were to be expected. Chance does that once in 3,000 times. */
const MISSED_ROWS = 8;
/** Among more levels than this, it is no surprise that some belong to one site. */
const FEW_LEVELS = 12;
const LEAST_CODED_ROWS = 10;
export const MOST_CODES = 11;
const LEAST_END_ROWS = 5;

/** A site's rows by value. */
export type Counts = Map<string, number>;

/** A site whose values of a column do not overlap with the others' as they should. */
export interface Departure {
  own: string[];
  expected: string[];
  /** Empty where no match is evident. */
  mapping: Map<string, string>;
  /** Whether all the other sites hold the expected values, and that tells more than that there are two sites. */
  isAlone?: boolean;
}

/** A site may hold any of a target's classes, so only what looks like other names for the same is worth a word. */
export function isOtherNaming({ own, expected, mapping, isAlone }: Departure): boolean {
  const isRespelt = mapping.size > 0 && ![...mapping].flat().every(isNumeral);
  const isOtherKind = own.every(isNumeral) !== expected.every(isNumeral);
  return isRespelt || isOtherKind || (Boolean(isAlone) && own.length === expected.length);
}

/** How one site compares a column with the others, knowing only totals over all of them. */
export interface Census {
  /** This site's part of the totals. */
  tally: number[];
  judge(totals: ArrayLike<number>): Departure | undefined;
}

/** Nothing if there are more than `most` values. */
export function countsOf(bound: Bound, usable: Int32Array, most = Infinity): Counts | undefined {
  if (bound.type === 'categorical') {
    const rows = bound.levels.map(() => 0);
    for (const code of bound.codes) rows[code] += 1;
    return rows.length > most ? undefined : new Map(bound.levels.map((level, i) => [level, rows[i]]));
  }
  if (sparseOf(bound)) {
    const counts = new Map([[0, usable.length]]);
    eachNonZero(bound, usable, (_, value) => {
      counts.set(0, counts.get(0)! - 1);
      if (!Number.isNaN(value) && counts.size <= most + 1) counts.set(value, (counts.get(value) ?? 0) + 1);
    });
    if (counts.get(0) === 0) counts.delete(0);
    return counts.size > most
      ? undefined
      : new Map([...counts].map(([value, rows]) => [String(value), rows]));
  }
  const [values, rows]: number[][] = [[], []];
  const cells = bound.values;
  for (let i = 0; i < usable.length;) {
    const [value, from] = [cells[usable[i]], i++];
    if (Number.isNaN(value)) continue;
    while (i < usable.length && cells[usable[i]] === value) i++;
    // Several times as fast as indexOf, on so short a list.
    let at = values.length - 1;
    while (at >= 0 && values[at] !== value) at--;
    if (at >= 0) rows[at] += i - from;
    else if (values.push(value) > most) return undefined;
    else rows.push(i - from);
  }
  return new Map(values.map((value, i) => [String(value), rows[i]]));
}

/** @param levels those of all sites together, if the column is a category */
export function censusOf(bound: Bound, usable: Int32Array, levels: readonly string[]): Census {
  if (bound.type !== 'numeric') return levelCensus(countsOf(bound, usable) ?? new Map(), levels);
  const counts = countsOf(bound, usable, MOST_CODES);
  const [pairs, runs] = [codeCensus(counts), runCensus(counts)];
  return {
    tally: [...pairs.tally, ...runs.tally],
    judge: (totals) => pairs.judge(totals) ?? runs.judge(Array.from(totals).slice(pairs.tally.length)),
  };
}

const runFrom = (first: number, length: number): string[] =>
  Array.from({ length }, (_, at) => String(first + at));

/** Where the values count up from 0 or from 1, with rows enough at both ends for chance to have cut off neither. */
export function firstCodeOf(counts: Counts | undefined): number | undefined {
  if (!counts || counts.size < 3) return undefined;
  return [0, 1].find((first) => {
    const rows = runFrom(first, counts.size).map((code) => counts.get(code) ?? 0);
    return !rows.includes(0) && Math.min(rows[0], rows[rows.length - 1]) >= LEAST_END_ROWS;
  });
}

export function shiftedRun(first: number, length: number): Departure {
  const [own, expected] = [runFrom(first, length), runFrom(1 - first, length)];
  return { own, expected, mapping: new Map(own.map((code, at) => [code, expected[at]])) };
}

/** Counts the sites whose codes run from 0, and their codes; then the same from 1. */
function runCensus(counts: Counts | undefined): Census {
  const [first, length] = [firstCodeOf(counts), counts?.size ?? 0];
  return {
    tally: [0, 1].flatMap((start) => (start === first ? [1, length] : [0, 0])),
    judge(totals) {
      if (first === undefined) return undefined;
      const [alike, others, theirCodes] = [totals[2 * first], totals[2 - 2 * first], totals[3 - 2 * first]];
      const isOutnumbered = alike < others || (alike === others && first === 1);
      return isOutnumbered && theirCodes === others * length ? shiftedRun(first, length) : undefined;
    },
  };
}

/** Counts the sites that write 0/1, 1/2 or −1/1, and last those whose numbers are no such pair. */
function codeCensus(counts: Counts | undefined): Census {
  const isWithin = (pair: string[]): boolean => [...(counts?.keys() ?? [''])].every((x) => pair.includes(x));
  const isTelling = counts?.size === 2 && total([...counts.values()]) >= LEAST_CODED_ROWS;
  const own = isTelling ? CODE_PAIRS.findIndex(isWithin) : -1;
  return {
    tally: [...CODE_PAIRS.map((_, i) => Number(i === own)), Number(!CODE_PAIRS.some(isWithin))],
    judge(totals) {
      const sites = CODE_PAIRS.map((_, i) => totals[i]);
      const usual = sites.indexOf(Math.max(...sites));
      if (own < 0 || own === usual || totals[CODE_PAIRS.length] > 0) return undefined;
      const [from, expected] = [CODE_PAIRS[own], CODE_PAIRS[usual]];
      return { own: from, expected, mapping: suggestMapping(from, expected) };
    },
  };
}

interface Level {
  text: string;
  own: number;
  sites: number;
  rows: number;
}

/** Counts the sites, then for each level the sites that hold it and its rows. */
function levelCensus(counts: Counts, levels: readonly string[]): Census {
  const byKey = new Map([...counts].map(([level, rows]) => [levelKey(level), rows]));
  const own = levels.map((level) => byKey.get(levelKey(level)) ?? 0);
  return {
    tally: [Number(counts.size > 0), ...own.flatMap((rows) => [Number(rows > 0), rows])],
    judge: (totals) =>
      judgeLevels(
        levels.map((text, i) => ({ text, own: own[i], sites: totals[1 + 2 * i], rows: totals[2 + 2 * i] })),
        totals[0],
      ),
  };
}

const textsOf = (levels: readonly Level[]): string[] => levels.map(({ text }) => text);
const rowsOf = (levels: readonly Level[]): number => total(levels.map(({ rows }) => rows));
const reachOf = (levels: readonly Level[]): number => Math.max(...levels.map(({ sites }) => sites));

/** Of two codings, the one at fewer sites departs, or else the one with fewer rows. */
function isOutnumbered(ours: Level[], theirs: Level[]): boolean {
  const lead = reachOf(ours) - reachOf(theirs) || rowsOf(ours) - rowsOf(theirs);
  return (lead || byCodePoint(theirs[0].text, ours[0].text)) < 0;
}

function judgeLevels(levels: Level[], sites: number): Departure | undefined {
  const held = levels.filter(({ own }) => own > 0);
  const lacked = levels.filter(({ own }) => own === 0);
  const local = held.filter((level) => level.sites < sites);
  if (lacked.length === 0 || local.length === 0) return undefined;
  const ownRows = total(held.map(({ own }) => own));
  const otherRows = rowsOf(levels) - ownRows;

  const expected = levels.filter((level) => level.own === 0 || level.sites === sites);
  const mapping = suggestMapping(textsOf(held), textsOf(expected));
  const images = new Set(mapping.values());
  const [ours, theirs] = [
    local.filter(({ text }) => mapping.has(text)),
    lacked.filter(({ text }) => images.has(text)),
  ];
  // If their sites add up to more than all, some site holds both, so they mean different things.
  const areSpellings = ours.length > 0 && theirs.length > 0 && reachOf(ours) + reachOf(theirs) <= sites;
  const isChance = textsOf(levels).every(isNumeral) && Math.min(ownRows, otherRows) < LEAST_CODED_ROWS;
  if (areSpellings && !isChance) {
    if (!isOutnumbered(ours, theirs)) return undefined;
    return { own: sortLevels([...mapping.keys()]), expected: sortLevels([...images]), mapping };
  }

  // One level a site, or several of its own at each of many, is how a site names itself or its wards.
  const isNested = sites > 2 && held.length > 2 && levels.every((level) => level.sites === 1);
  const elsewhere = levels.filter((level) => level.rows > level.own);
  if (held.length < 2 || elsewhere.length < 2 || isNested) return undefined;
  const isApart = held.every((level) => level.sites === 1);
  const missed = lacked.filter(({ rows }) => (rows / otherRows) * ownRows >= MISSED_ROWS);
  const odd = local.filter(({ own }) => (own / ownRows) * otherRows >= MISSED_ROWS);
  // Other words part the sites in two. Seasons or regions that merely vary from site to site seldom do.
  const isSwap =
    held.length <= FEW_LEVELS &&
    missed.length > 0 &&
    odd.every((level) => missed.every((other) => level.sites + other.sites === sites));
  const isDisjoint = isApart && Math.min(ownRows, otherRows) >= 2 * Math.max(held.length, MISSED_ROWS);
  if (!isDisjoint && !isSwap) return undefined;
  const [strange, usual] = isDisjoint ? [held, lacked] : [odd, missed];
  if (strange.length === 0 || !isOutnumbered(strange, usual)) return undefined;
  const isAlone =
    (sites > 2 || (isDisjoint && !textsOf(usual).every(isNumeral))) &&
    usual.every((level) => level.sites === sites - 1);
  return { own: textsOf(strange), expected: textsOf(usual), mapping: new Map(), isAlone };
}

/** @param where the file's name among several, and those that hold the expected values */
export function departureNotice(
  column: string,
  { own, expected, mapping }: Departure,
  where?: { file: string; others: string },
): Notice {
  const pairs = [...mapping].sort(([a], [b]) => byCodePoint(a, b));
  const advice =
    pairs.length === 0
      ? 'If they mean the same, recode them.'
      : own.every(isNumeral) || expected.every(isNumeral)
        ? 'Check which code means what, and recode them.'
        : 'Recode them to match.';
  const remedy: Remedy = {
    reading: 'recode',
    file: where?.file,
    ...(pairs.length > 0 && { column, mapping: pairs }),
  };
  return {
    message: `Column "${column}" has ${listed(own)} in ${where?.file ?? 'your file'}, but ${listed(expected)} ${where ? `in ${where.others}` : 'at other sites'}. ${advice}`,
    remedies: [remedy],
  };
}

/** Judges every site, for whoever holds all their censuses. */
export function departuresOf(censuses: readonly Census[]): (Departure | undefined)[] {
  const totals = censuses[0].tally.map((_, i) => total(censuses.map(({ tally }) => tally[i])));
  return censuses.map((census) => census.judge(totals));
}
