import { Session } from 'node:inspector/promises';
import { federate } from '#shared/agent/federate.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { poolOf, solvePooled } from '#shared/lab/pooled.ts';
import type { Model } from '#shared/model/model.ts';
import { difference, norm } from '#shared/optim/vectors.ts';
import { table, verdict } from './markdown.ts';
import { absent, askPeer } from './peers.ts';
import { loadProblem, type ProblemName } from './problems.ts';
import type { Context, Section } from './section.ts';
import { timed } from './timing.ts';

const ACCURACY = 1e-5;
const RUNS = 5;

interface Timing {
  seconds: number;
  distance: number;
}

async function againstPooledSolvers({ data, print }: Context): Promise<void> {
  const { tables, shards, study } = await loadProblem(data, 'MNIST');
  const pool = await poolOf(study, tables[0]);
  const solution = await solvePooled(pool);
  const graph = buildTopology('random', shards.length);
  const ours: Timing = { seconds: Infinity, distance: 0 };
  for (let run = 0; run < RUNS; run++) {
    const { seconds, result } = await timed(() =>
      federate({ study: { ...study, method: 'newton', tolerance: ACCURACY }, shards, graph }),
    );
    const w = Float64Array.from(pool.terms, (term) => result[0].model.coefficients[term]);
    ours.seconds = Math.min(ours.seconds, seconds);
    ours.distance = norm(difference(w, solution)) / norm(solution);
  }

  const { values, stride, count, width, response } = pool.problem.cost.terms.rows;
  const x = new Float64Array(count * width).map(
    (_, at) => values[Math.floor(at / width) * stride + (at % width)],
  );
  const [saga, glmnet] = (['saga', 'glmnet'] as const).map((peer) =>
    askPeer<Timing>(
      peer,
      [x, response.slice(0, count), solution],
      [count, width, study.l1, study.l2, ACCURACY],
    ),
  );
  const timings = { 'p2d2, 20 agents in one thread': ours, 'saga, pooled': saga, 'glmnet, pooled': glmnet };
  print(
    table(
      ['MNIST', 'Seconds', 'Distance from the solution', 'p2d2 ÷ this'],
      Object.entries(timings).flatMap(([name, timing]) =>
        timing ? [[name, timing.seconds, timing.distance, ours.seconds / timing.seconds]] : [],
      ),
    ),
  );
  print(saga ? verdict('faster than saga', ours.seconds < saga.seconds) : absent('saga'));
  print(glmnet ? verdict('within 2 times of glmnet', ours.seconds <= 2 * glmnet.seconds) : absent('glmnet'));
}

/** The share of a profile's samples that fall in key agreement, mask streams and fixed-point coding. */
async function maskingShare(fit: () => Promise<Model>): Promise<number> {
  await fit();
  const inspector = new Session();
  inspector.connect();
  await inspector.post('Profiler.enable');
  await inspector.post('Profiler.start');
  for (let run = 0; run < RUNS; run++) await fit();
  const { nodes } = (await inspector.post('Profiler.stop')).profile;
  inspector.disconnect();
  const hits = (some: typeof nodes): number => some.reduce((sum, { hitCount = 0 }) => sum + hitCount, 0);
  return hits(nodes.filter(({ callFrame }) => /@noble|shared\/masking/.test(callFrame.url))) / hits(nodes);
}

async function costOfMasking({ data, print }: Context): Promise<void> {
  const rows: [string, number, number][] = [];
  for (const name of ['Hospitals', 'Adult', 'Covtype', 'MNIST', 'CIFAR-10'] satisfies ProblemName[]) {
    const { shards, study } = await loadProblem(data, name);
    const graph = buildTopology('auto', shards.length);
    const fit = async (): Promise<Model> => (await federate({ study, shards, graph }))[0].model;
    const share = await maskingShare(fit);
    rows.push([name, (await timed(fit)).seconds, Math.round(100 * share)]);
  }
  print(table(['Masking', 'Whole fit, s', 'Masks, %'], rows));
  print(
    verdict(
      'masks under 25% of a fit',
      rows.every(([, , percent]) => percent < 25),
    ),
  );
}

export const section: Section = {
  title: 'A whole fit in one process',
  async run(context) {
    await againstPooledSolvers(context);
    await costOfMasking(context);
  },
};
