import { federate } from '#shared/agent/federate.ts';
import { cellText, splitTable, type Table } from '#shared/data/table.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import { buildTopology, type TopologyName } from '#shared/graph/topologies.ts';
import { pickRows } from '#shared/lab/deal.ts';
import { columnFinder } from '#shared/study/columns.ts';
import { parseStudy, type Study } from '#shared/study/study.ts';
import { likenessOf, type Likeness } from './likeness.ts';
import { Notebook } from './notebook.ts';
import { roundSketches, totalSketches } from './sketches.ts';

/** With fewer, a complete graph swaps masked shares and no total travels, so the notebook would miss them. */
const SITES = 7;
const ROWS_PER_SITE = 100;
const STRANGERS = 30;
/** Without masks the first rounds say all, and the published method would run for thousands. */
const CLEAR_ROUNDS = 10;
/** Never reached. A wide fit under a ridge alone sums no Hessian, which would flatter every other study. */
const FAR_BOUND = 1e6;

/** published and unmasked: `p2d2-plain` and `p2d2`, with their rounds in the clear */
export type Protection = 'published' | 'unmasked' | 'default' | 'differential privacy';

export interface Scene {
  /** The hidden row. */
  row: number;
  topology: TopologyName;
  /** The neighbour sits where the graph has the fewest links, or the most. */
  seat: 'fewest' | 'most';
  protection: Protection;
  epsilon?: number;
}

export interface Findings {
  /** The neighbour's. */
  links: number;
  rounds: Likeness;
  totals: Likeness;
  /** How many of all sites' rows the totals give away whole, and how many there are. */
  rows: { exposed: number; all: number };
}

function studyUnder(study: Study, { protection, epsilon = 1 }: Scene): Study {
  if (protection === 'published') return { ...study, method: 'p2d2-plain', roundMasks: false };
  if (protection === 'unmasked') return { ...study, roundMasks: false };
  return parseStudy({
    ...study,
    ...(protection === 'default' ? { upper: FAR_BOUND } : { privacy: { epsilon } }),
  });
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

/**
 * Simulates a federation in which one site holds a single row, and redraws that row from its neighbour's notebook.
 * The neighbour holds a blank row, so its own vector is the part that is common to all. One with real rows can
 * work out that part too. The study must be as `totalSketches` needs it, and without l1.
 */
export async function eavesdrop(table: Table, common: Study, scene: Scene): Promise<Findings> {
  const study = studyUnder(common, scene);
  const graph = buildTopology(scene.topology, SITES, study.seed);
  const neighbours = neighboursOf(graph);
  const links = neighbours.map(({ length }) => length);
  const listener = links.indexOf(Math[scene.seat === 'fewest' ? 'min' : 'max'](...links));
  const [site] = neighbours[listener];

  const others = [...table.lines.keys()].filter((other) => other !== scene.row);
  const held = others.splice(0, (SITES - 2) * ROWS_PER_SITE);
  const crowd = splitTable(pickRows(table, held), SITES - 2);
  const shards = links.map((_, agent) => {
    if (agent === listener) return blankShard(table, study);
    return agent === site ? pickRows(table, [scene.row], 'the site') : crowd.pop()!;
  });

  const notebook = new Notebook(graph, listener);
  const enough = new AbortController();
  await federate({
    study,
    shards,
    graph,
    signal: enough.signal,
    observe(from, event) {
      notebook.note(from, event);
      if (!study.roundMasks && notebook.rounds >= CLEAR_ROUNDS) enough.abort();
    },
  }).catch((error: unknown) => {
    if (!enough.signal.aborted) throw error;
  });

  const labels = columnFinder(table)(study.target);
  const hidden = featuresOf(table, study, scene.row);
  const strangers = others
    .filter((row) => cellText(labels, row) === cellText(labels, scene.row))
    .slice(0, STRANGERS)
    .map((row) => featuresOf(table, study, row));
  const { sketches, rows } = totalSketches(notebook, hidden.length);
  return {
    links: links[listener],
    rounds: likenessOf(roundSketches(notebook, site), hidden, strangers),
    totals: likenessOf(sketches, hidden, strangers),
    rows: { exposed: rows, all: held.length + 1 },
  };
}
