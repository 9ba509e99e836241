import { federate } from '#shared/agent/federate.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import type { Model } from '#shared/model/model.ts';
import { parseStudy, type Study } from '#shared/study/study.ts';
import { table, verdict } from './markdown.ts';
import { loadProblem, PROBLEMS, type ProblemName } from './problems.ts';
import type { Section } from './section.ts';

/** Cross-validating the image problems takes minutes. */
const CROSS_VALIDATED: ProblemName[] = ['Hospitals', 'WDBC', 'Spam', 'Adult', 'Covtype'];

type Fit = Model & { kB: number };

export const section: Section = {
  title: 'Rounds and exchanges',
  async run({ data, print }) {
    const results: { name: string; p2d2: Fit; newton: Fit; ratio?: number }[] = [];
    for (const name of Object.keys(PROBLEMS) as ProblemName[]) {
      const { shards, study } = await loadProblem(data, name);
      const graph = buildTopology(shards.length > 8 ? 'random' : 'ring', shards.length);
      const fit = async (change: Partial<Study>): Promise<Fit> => {
        let bytes = 0;
        const [{ model }] = await federate({
          study: parseStudy({ ...study, ...change }),
          shards,
          graph,
          observe: (_, event) => void (event.type === 'sent' && (bytes += event.bytes)),
        });
        return { ...model, kB: Math.round(bytes / shards.length / 1e3) };
      };
      const [p2d2, newton] = [await fit({}), await fit({ method: 'newton' })];
      const path = CROSS_VALIDATED.includes(name)
        ? await fit({ l1: 0, crossValidation: { folds: 5, rule: 'min' } })
        : undefined;
      results.push({ name, p2d2, newton, ratio: path && path.exchanges / newton.exchanges });
    }
    print(
      table(
        ['`p2d2`', 'Rows', 'Terms', 'Sites', 'Rounds', 'Newton steps', 'Exchanges', 'kB a site'],
        results.map(({ name, p2d2: { rows, spreads, sites, rounds, newtonSteps = 0, exchanges, kB } }) => [
          name,
          ...[rows, spreads.length, sites.length, rounds, newtonSteps, exchanges, kB],
        ]),
      ),
    );
    print(
      table(
        ['`newton`', 'Steps', 'Exchanges', 'kB a site', '5 × 30 fits ÷ one'],
        results.map(({ name, newton, ratio }) => [
          name,
          newton.newtonSteps ?? 0,
          newton.exchanges,
          newton.kB,
          ratio ?? '–',
        ]),
      ),
    );
    const verdicts: Record<string, (result: (typeof results)[number]) => boolean> = {
      'p2d2 needs no Newton step': ({ p2d2 }) => p2d2.converged && p2d2.newtonSteps === 0,
      'newton takes at most 100 exchanges': ({ newton }) => newton.converged && newton.exchanges <= 100,
      'cross-validation within 10 times one fit': ({ ratio = 0 }) => ratio <= 10,
    };
    for (const [target, holds] of Object.entries(verdicts)) print(verdict(target, results.every(holds)));
  },
};
