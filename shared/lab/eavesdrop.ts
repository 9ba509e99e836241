import { sliceTable, splitTable, type Table } from '#shared/data/table.ts';
import { federate } from '#shared/agent/federate.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { difference, dot, place } from '#shared/optim/vectors.ts';
import { columnFinder } from '#shared/study/columns.ts';
import { parseStudy, type Study } from '#shared/study/study.ts';
import { pickRows } from './deal.ts';

const [VICTIM, SPY] = [0, 1];
/** The first rounds say the most, and the published method would run for thousands. */
const ROUNDS = 20;

export type Protection = 'none' | 'default' | 'differential privacy';

export interface Reconstruction {
  /** A value for each feature; all 0 if no message told the spy anything. */
  image: Float64Array;
  /** The round whose message it is drawn from. */
  round?: number;
  /** With the true row, from −1 to 1. */
  correlation: number;
}

function studyUnder(study: Study, protection: Protection, epsilon: number): Study {
  if (protection === 'none') return { ...study, method: 'p2d2-plain', maxRounds: ROUNDS };
  return protection === 'default' ? study : parseStudy({ ...study, privacy: { epsilon } });
}

export function featuresOf(table: Table, study: Study, row: number): Float64Array {
  const find = columnFinder(table);
  return Float64Array.from(study.features, ({ name }) => {
    const column = find(name);
    return column.type === 'numeric' ? column.values[row] : 0;
  });
}

/** One row whose features are all 0. */
function blankShard(table: Table, study: Study): Table {
  const shard = pickRows(table, [0], 'the neighbour');
  const find = columnFinder(shard);
  for (const column of study.features.map(({ name }) => find(name)))
    if (column.type === 'numeric') column.values.fill(0);
  return shard;
}

function correlationOf(a: Float64Array, b: Float64Array): number {
  const [x, y] = [a, b].map((values) => {
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    return values.map((value) => value - mean);
  });
  return dot(x, y) / (Math.sqrt(dot(x, x) * dot(y, y)) || 1);
}

/**
 * Runs a federation in which one site holds a single row, and redraws that row from what its neighbour received.
 * The neighbour holds a blank row, so its own message is the part that is common to all. It takes the first
 * message that differs from its own, and subtracts. A neighbour with real rows can work out that part too.
 */
export async function eavesdrop(
  table: Table,
  study: Study,
  row: number,
  protection: Protection,
  epsilon = 1,
): Promise<Reconstruction> {
  const rest = pickRows(
    table,
    [...table.lines.keys()].filter((other) => other !== row),
  );
  const shards = [
    sliceTable(table, row, row + 1, 'the site'),
    blankShard(table, study),
    ...splitTable(rest, 2),
  ];
  const [heard, said]: Float64Array[][] = [[], []];
  const [{ model }] = await federate({
    study: studyUnder(study, protection, epsilon),
    shards,
    graph: buildTopology('complete', shards.length),
    observe(from, event) {
      if (event.type !== 'sent' || event.kind !== 'round' || from + event.to !== VICTIM + SPY) return;
      const transcript = from === VICTIM ? heard : said;
      if (transcript.length < ROUNDS) transcript.push(Float64Array.from(event.values() as number[]));
    },
  });

  const truth = featuresOf(table, study, row);
  // The default method sends nothing for a column that is constant, and every peer knows which those are.
  const varying = Int32Array.from(truth.keys()).filter((j) => model.spreads[j] > 0);
  const gaps = heard.map((message, round) => {
    const gap = difference(message, said[round]);
    return protection === 'default'
      ? place(gap, varying, new Float64Array(truth.length))
      : gap.subarray(0, truth.length);
  });
  const round = gaps.findIndex((gap, at) => dot(gap, gap) > 1e-20 * dot(heard[at], heard[at]));
  if (round < 0) return { image: new Float64Array(truth.length), correlation: 0 };
  // The message holds the row up to a factor, and ink is positive.
  const sign = Math.sign(gaps[round].reduce((sum, value) => sum + value, 0));
  const image = gaps[round].map((value) => sign * value);
  return { image, round: round + 1, correlation: correlationOf(image, truth) };
}
