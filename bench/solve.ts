import { Session } from 'node:inspector/promises';
import { federate } from '#shared/agent/federate.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { poolOf, solvePooled } from '#shared/lab/pooled.ts';
import type { MethodName } from '#shared/optim/methods/index.ts';
import { difference, norm } from '#shared/optim/vectors.ts';
import { table, verdict } from './markdown.ts';
import { absent, askPeer } from './peers.ts';
import { loadProblem, type ProblemName } from './problems.ts';
import type { Context, Section } from './section.ts';
import { timed } from './timing.ts';

const ACCURACY = 1e-5;
const RUNS = 5;
const PROFILED_MS = 2_000;

interface Timing {
  seconds: number;
  distance: number;
}

async function againstPooledSolvers({ data, print }: Context): Promise<void> {
  const { tables, shards, study } = await loadProblem(data, 'MNIST');
  const pool = await poolOf(study, tables[0]);
  const solution = await solvePooled(pool);
  const graph = buildTopology('random', shards.length);
  const bestOf = async (method: MethodName): Promise<Timing> => {
    const best: Timing = { seconds: Infinity, distance: 0 };
    for (let run = 0; run < RUNS; run++) {
      const { seconds, result } = await timed(() =>
        federate({ study: { ...study, method, tolerance: ACCURACY }, shards, graph }),
      );
      const w = Float64Array.from(pool.terms, (term) => result[0].model.coefficients[term]);
      best.seconds = Math.min(best.seconds, seconds);
      best.distance = norm(difference(w, solution)) / norm(solution);
    }
    return best;
  };
  const [ours, byDefault] = [await bestOf('newton'), await bestOf('p2d2')];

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
  const timings = {
    '`newton`, 20 agents in one thread': ours,
    '`p2d2`, likewise': byDefault,
    'saga, pooled': saga,
    'glmnet, pooled': glmnet,
  };
  print(
    table(
      ['MNIST', 'Seconds', 'Distance from the solution', '`newton` ÷ this'],
      Object.entries(timings).flatMap(([name, timing]) =>
        timing ? [[name, timing.seconds, timing.distance, ours.seconds / timing.seconds]] : [],
      ),
    ),
  );
  print(glmnet ? verdict('newton is faster than glmnet', ours.seconds < glmnet.seconds) : absent('glmnet'));
  if (!saga) print(absent('saga'));
}

/** The percentage of a profile's samples in key agreement, mask streams and fixed-point coding, or in what they call. */
async function maskingShare(fit: () => Promise<unknown>): Promise<number> {
  await fit();
  const inspector = new Session();
  inspector.connect();
  await inspector.post('Profiler.enable');
  await inspector.post('Profiler.start');
  for (const until = performance.now() + PROFILED_MS; performance.now() < until;) await fit();
  const { nodes } = (await inspector.post('Profiler.stop')).profile;
  inspector.disconnect();
  const masking = new Set(
    nodes.filter(({ callFrame }) => /shared\/masking|ciphers|round-codecs/.test(callFrame.url)),
  );
  const byId = new Map(nodes.map((node) => [node.id, node]));
  for (const { children = [] } of masking) for (const id of children) masking.add(byId.get(id) ?? nodes[0]);
  const hits = (some: typeof nodes): number => some.reduce((sum, { hitCount = 0 }) => sum + hitCount, 0);
  return Math.round((100 * hits([...masking])) / hits(nodes));
}

async function costOfMasking({ data, print }: Context): Promise<void> {
  const rows: [string, number, number][] = [];
  for (const name of ['Covtype', 'MNIST', 'CIFAR-10'] satisfies ProblemName[]) {
    const { shards, study } = await loadProblem(data, name);
    const graph = buildTopology('random', shards.length);
    const shareOf = (method: MethodName): Promise<number> =>
      maskingShare(() => federate({ study: { ...study, method }, shards, graph }));
    rows.push([name, await shareOf('p2d2'), await shareOf('newton')]);
  }
  print(table(['Masks, % of a fit', '`p2d2`', '`newton`'], rows));
  print(
    verdict(
      'masks under 25% of a fit',
      rows.every(([, ...shares]) => Math.max(...shares) < 25),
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
