import { sliceTable, type Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { bindShard, type Bound } from '#shared/study/bind.ts';
import { columnFinder } from '#shared/study/columns.ts';
import { isPerClass } from '#shared/study/options.ts';
import { countTerms } from '#shared/study/review.ts';
import type { Study } from '#shared/study/study.ts';
import { counted, listed, present } from '#shared/wording.ts';
import { minimumOf, USUAL_MINIMUM, type Demands } from './demands.ts';

const FEW_ROWS = 10;
const ROWS_PER_PARAMETER = 3;

/** @param isLone by position among the usable rows. A level of lone rows alone has been warned of. */
function rareLevels(bound: Bound, isLone?: Uint8Array): string[] {
  if (bound.type === 'numeric') return [];
  const counts = new Int32Array(bound.levels.length);
  const isUntold = new Uint8Array(bound.levels.length);
  bound.codes.forEach((code, at) => {
    counts[code] += 1;
    if (!isLone?.[at]) isUntold[code] = 1;
  });
  return bound.levels
    .filter((_, code) => counts[code] < USUAL_MINIMUM && isUntold[code])
    .map((level) => `${bound.name}=${level}`);
}

/** Level names are not masked. */
export function rareLevelsWarning(columns: readonly Bound[], isLone?: Uint8Array): string | false {
  const rare = columns.flatMap((bound) => rareLevels(bound, isLone));
  return (
    rare.length > 0 &&
    `Fewer than ${USUAL_MINIMUM} of your rows hold ${listed(rare)}. The name and figures of so rare a level can point to those rows.`
  );
}

export const fewRowsWarning = (rows: number): string | false =>
  rows < FEW_ROWS &&
  `You have only ${counted(rows, 'usable row')}. Sums over so few come close to the rows themselves.`;

export function identifierWarning(table: Table, columns: readonly string[]): string | false {
  const find = columnFinder(table);
  const personal = columns.filter((name) => {
    const { unsuitable } = find(name);
    return unsuitable === 'identifier' || unsuitable === 'free text';
  });
  return (
    personal.length > 0 &&
    `The study uses what looks like an identifier or free text: ${listed(personal)}. As categories, its values would be sent to the other peers.`
  );
}

/** @param lone the lines that have been warned of */
export function studyWarnings(table: Table, study: Study, lone: Set<number>): (string | false)[] {
  const binding = bindShard(table, study);
  const rows = binding.usable.length;
  if (rows === 0) return [];
  const isLone = new Uint8Array(rows).map((_, at) => Number(lone.has(table.lines[binding.usable[at]])));
  // Before the run, a site knows only its own classes.
  const classes = isPerClass(study) && binding.target.type !== 'numeric' ? binding.target.levels.length : 0;
  const parameters = (countTerms(study, binding) + (study.intercept ? 1 : 0)) * Math.max(1, classes - 1);
  const named = [...binding.features, ...(study.positive.length === 0 ? [binding.target] : [])];
  const fewRows =
    fewRowsWarning(rows) ||
    (parameters * ROWS_PER_PARAMETER > rows &&
      `The model has ${classes > 0 ? 'at least ' : ''}${counted(parameters, 'parameter')}, more than a third of your ${counted(rows, 'row')}. Single rows can show in it.`);
  return [
    // Where most rows stand alone, that warning says that they are too few.
    2 * lone.size <= rows && fewRows,
    // A private study names no level so rare, nor any value of an identifier.
    !study.privacy && rareLevelsWarning(named, isLone),
    !study.privacy && identifierWarning(table, [study.target, ...study.features.map(({ name }) => name)]),
  ];
}

/**
 * The risks that a peer must confirm before Ready. They quote cells, and are for its eyes only.
 * @param ofRows gives those that rest on the rows that are not public
 * @param loneRows what the site's own check has found. It comes last, and nothing repeats it.
 * @param publicRows how many rows at the top anyone can know. They run no risk, and hide none of the others.
 */
export function risksOver(
  shard: Table,
  ofRows: (table: Table, lone: Set<number>) => (string | false)[],
  peers: number,
  loneRows?: { lines: readonly number[]; message: string },
  publicRows = 0,
): string[] {
  if (publicRows > 0 && publicRows >= shard.rows) return [];
  const table = publicRows > 0 ? sliceTable(shard, publicRows, shard.rows, shard.name) : shard;
  const warnings = [
    publicRows > 0 &&
      `You added ${counted(table.rows, 'row')} to public ones. Any peer can subtract those from the totals, so they give no cover.`,
    peers === 2 &&
      'There are only two peers. Each can subtract its own part from a total, and so learns the other’s sums.',
  ];
  try {
    warnings.push(...ofRows(table, new Set(loneRows?.lines)));
  } catch (error) {
    // A shard that does not fit the study cannot take part at all, and its review says why.
    if (!(error instanceof InputError)) throw error;
  }
  return present([...warnings, loneRows?.message]);
}

/** For a peer whose rows are not known to be public. */
export function uncountedWarning(
  study: Pick<Study, 'minCount' | 'privacy'>,
  { minCount }: Demands,
): string[] {
  if (study.privacy || minimumOf(study, minCount) !== 0) return [];
  return [
    'The study takes the rows to be public: a total may show a single row, and nobody is warned. If yours are not public, ask for a minimum count.',
  ];
}
