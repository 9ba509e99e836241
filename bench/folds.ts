// What cross-validation costs as its folds grow in number, and against one fit where the classes are many.
import { federate } from '#shared/agent/federate.ts';
import { splitTable, type Table } from '#shared/data/table.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { seededRandom } from '#shared/random.ts';
import { draftStudy, type StudyOptions } from '#shared/study/draft.ts';
import { table } from './markdown.ts';
import type { Section } from './section.ts';
import { cpuTime } from './timing.ts';

/** Each class is drawn from a softmax of three of the columns. */
function tableOf(rows: number, terms: number, classes: number): Table {
  const random = seededRandom(1);
  const noise = (): number => 2 * (random() + random() + random()) - 3;
  const features = Array.from({ length: terms }, () => Float64Array.from({ length: rows }, noise));
  const effects = Array.from({ length: classes }, () =>
    Array.from({ length: 3 }, () => ({ column: features[Math.floor(random() * terms)], size: noise() })),
  );
  const y = Float64Array.from({ length: rows }, (_, i) => {
    const scores = effects.map((own) =>
      own.reduce((t, { column, size }) => t + size * column[i], -Math.log(-Math.log(random()))),
    );
    return scores.indexOf(Math.max(...scores));
  });
  const columns = [y, ...features].map((values, j) => ({
    name: j ? `x${j}` : 'y',
    type: 'numeric' as const,
    values,
    strays: new Map(),
  }));
  return { name: 'rows', rows, columns, lines: Uint32Array.from(y, (_, i) => i + 2), sparse: false };
}

interface Cost {
  seconds: number;
  exchanges: number;
}

async function costOf(rows: Table, sites: number, options: Partial<StudyOptions>): Promise<Cost> {
  const shards = splitTable(rows, sites);
  const { study } = draftStudy({ target: 'y', method: 'newton', ...options }, shards);
  const start = cpuTime();
  const [{ model }] = await federate({
    study,
    shards,
    graph: buildTopology('auto', sites),
    seesAllShards: true,
  });
  return { seconds: (cpuTime() - start) / 1_000, exchanges: model.exchanges };
}

async function bySites(): Promise<string> {
  const options = { crossValidation: { folds: 'sites' } } as const;
  // The first run pays for compiling.
  await costOf(tableOf(4_000, 20, 2), 4, options);
  const lines = [];
  for (const rows of [4_000, 20_000, 100_000]) {
    const all = tableOf(rows, 20, 2);
    const [few, many] = [await costOf(all, 4, options), await costOf(all, 40, options)];
    lines.push([rows, few.seconds, many.seconds, many.seconds / few.seconds]);
  }
  return table(['`--cv sites`, rows', '4 sites, s', '40 sites, s', '40 ÷ 4'], lines);
}

async function byClasses(): Promise<string> {
  const lines = [];
  for (const classes of [5, 50]) {
    const all = tableOf(5_000, 10, classes);
    const one = await costOf(all, 4, { loss: 'multinomial', l1: 0.002 });
    const tuned = await costOf(all, 4, { loss: 'multinomial', crossValidation: { folds: 5 } });
    lines.push([classes, one.seconds, tuned.seconds, tuned.exchanges, tuned.seconds / one.seconds]);
  }
  return table(['Classes', 'One fit, s', '`--cv 5`, s', 'Exchanges', '180 fits ÷ one'], lines);
}

export const section: Section = {
  title: 'Cross-validation',
  async run({ print }) {
    print(await bySites());
    print(await byClasses());
  },
};
