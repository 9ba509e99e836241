// What a peer has before it meets the others: its digits, and what they teach alone. Worked out in its worker.
import { federate } from '#shared/agent/federate.ts';
import type { Table } from '#shared/data/table.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { predictorsOf } from '#shared/model/sets.ts';
import { columnsNamed } from '#shared/study/columns.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { DEMONSTRATION, EXAMPLES } from '../examples/examples.ts';
import { DIGITS, PIXEL_NAMES, TARGET, type Digit } from './digit.ts';
import { marksOf, readerOf, type Reader } from './reader.ts';

const THUMBNAILS = 18;
/** No score tells a closer fit from this one. */
const TOLERANCE = 1e-2;

export interface Hand {
  /** The digits that occur, in order. */
  held: number[];
  rows: number;
  /** The last rows, and so any drawings. */
  thumbnails: Digit[];
  alone: Reader;
  marks: number[];
}

/** The rows that are whole digits: none if the table lacks a column of theirs. */
export function digitsIn(table: Table): Digit[] {
  const find = columnsNamed(table);
  const [labels, ...pixels] = [TARGET, ...PIXEL_NAMES].map((name) => {
    const column = find(name);
    return column?.type === 'numeric' ? column.values : [];
  });
  return Array.from(labels, (label, row) => ({ label, pixels: pixels.map((values) => values[row]) })).filter(
    (digit) => DIGITS.includes(digit.label) && digit.pixels.every(Number.isFinite),
  );
}

async function fitAlone(table: Table, held: number[]): Promise<Reader | undefined> {
  // One class needs no fit: it is the answer to everything.
  if (held.length === 1) return readerOf([], held.map(String), [{ intercept: 0, coefficients: [] }], false);
  const options = { ...EXAMPLES[DEMONSTRATION].study, features: PIXEL_NAMES, tolerance: TOLERANCE };
  const { study } = draftStudy(options, [table]);
  const [{ model }] = await federate({ study, shards: [table], graph: buildTopology('line', 1) });
  const blocks = predictorsOf(model).map(({ intercept, coefficients }) => ({
    intercept,
    coefficients: PIXEL_NAMES.map((name) => coefficients[name]),
  }));
  return readerOf(PIXEL_NAMES, model.classNames ?? [], blocks, study.normalizeRows);
}

export async function handOf(table: Table, test: Digit[]): Promise<Hand | undefined> {
  const own = digitsIn(table);
  const held = DIGITS.filter((digit) => own.some(({ label }) => label === digit));
  const alone = held.length > 0 ? await fitAlone(table, held) : undefined;
  return (
    alone && {
      held,
      rows: own.length,
      thumbnails: own.slice(-THUMBNAILS),
      alone,
      marks: marksOf(alone, test),
    }
  );
}
