import type { Table } from '#shared/data/table.ts';
import { federate } from '#shared/agent/federate.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { draftStudy, type StudyOptions } from '#shared/study/draft.ts';
import { drawSample, tableOf } from '#shared/testing/tables.ts';

/** Two measurements, one with gaps, a category and an exposure. */
export function clinic(seed: number, loss = 'logistic', names = ['age', 'dose', 'ward']): Table {
  const { x, y } = drawSample(seed, 120, 3, loss);
  return tableOf(`clinic ${seed}`, {
    y,
    [names[0]]: x.map(([age]) => age),
    [names[1]]: x.map(([, dose], row) => (row % 10 === 3 ? null : dose)),
    [names[2]]: x.map((row) => ['east', 'north', 'west'][Math.floor(Math.abs(row[2])) % 3]),
    years: x.map((_, row) => 1 + (row % 4)),
  });
}

export async function fitted(shards: Table[], options: Partial<StudyOptions> = {}) {
  const { study } = draftStudy({ target: 'y', ...options }, shards);
  const [{ model }] = await federate({ study, shards, graph: buildTopology('complete', shards.length) });
  return model;
}
