// A site's check for lone rows, against the fit that it guards.
import { federate } from '#shared/agent/federate.ts';
import { splitTable, type Table } from '#shared/data/table.ts';
import { loneRowsBefore } from '#shared/design/lone-rows/find.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { seededRandom } from '#shared/random.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { figure, table } from './markdown.ts';
import type { Section } from './section.ts';
import { median, timed } from './timing.ts';

const SITES = 4;
const SHAPES = [
  [100_000, 50],
  [20_000, 2_000],
];

function logisticTable(rows: number, terms: number): Table {
  const random = seededRandom(1);
  const common = Float64Array.from({ length: rows }, () => random() - 0.5);
  const features = Array.from({ length: terms }, () => common.map((part) => part + 2 * random() - 1));
  const y = common.map((_, i) =>
    Number(random() < 1 / (1 + Math.exp(features[0][i] - features[1][i] - features[2][i]))),
  );
  const columns = [y, ...features].map((values, j) => ({
    name: j ? `x${j}` : 'y',
    type: 'numeric' as const,
    values,
    strays: new Map(),
  }));
  return { name: 'rows', rows, columns, lines: Uint32Array.from(y, (_, i) => i + 2), sparse: false };
}

async function secondsOf(work: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 3; run++) times.push((await timed(async () => work())).seconds);
  return median(times);
}

export const section: Section = {
  title: 'The check for lone rows',
  async run({ print }) {
    const lines = [];
    for (const [rows, terms] of SHAPES) {
      const shards = splitTable(logisticTable(rows, terms), SITES);
      const { study } = draftStudy({ target: 'y', minCount: 3, l1: terms > 100 ? 0.01 : 0 }, shards);
      const graph = buildTopology('auto', SITES);
      const fit = await secondsOf(() => federate({ study, shards, graph, seesAllShards: true }));
      const check = await secondsOf(() => shards.map((shard) => loneRowsBefore(shard, study)));
      lines.push([`${figure(rows)} × ${figure(terms)}`, fit, check, check / fit]);
    }
    print(table(['Rows × terms', 'Fit, s', 'Check, s', 'Check ÷ fit'], lines));
  },
};
