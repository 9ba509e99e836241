import { federate } from '#shared/agent/federate.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { parseStudy } from '#shared/study/study.ts';
import { table, verdict } from './markdown.ts';
import { loadProblem, PROBLEMS, type ProblemName } from './problems.ts';
import type { Section } from './section.ts';

/** Cross-validating the image problems takes minutes. */
const CROSS_VALIDATED: ProblemName[] = ['Hospitals', 'WDBC', 'Spam', 'Adult', 'Covtype'];

export const section: Section = {
  title: 'Rounds and exchanges',
  async run({ data, print }) {
    const results = [];
    for (const name of Object.keys(PROBLEMS) as ProblemName[]) {
      const { shards, study } = await loadProblem(data, name);
      const graph = buildTopology(shards.length > 8 ? 'random' : 'ring', shards.length);
      let bytes = 0;
      const [{ model }] = await federate({
        study,
        shards,
        graph,
        observe: (_, event) => void (event.type === 'sent' && (bytes += event.bytes)),
      });
      const tuned = parseStudy({ ...study, l1: 0, crossValidation: { folds: 5 } });
      const [path] = CROSS_VALIDATED.includes(name) ? await federate({ study: tuned, shards, graph }) : [];
      results.push({ name, model, bytes, ratio: path && path.model.exchanges / model.exchanges });
    }
    print(
      table(
        ['Problem', 'Rows', 'Terms', 'Sites', 'Rounds', 'Exchanges', 'kB a site', '5 × 30 fits ÷ one'],
        results.map(({ name, model: { rows, spreads, sites, rounds, exchanges }, bytes, ratio }) => [
          name,
          ...[rows, spreads.length, sites.length, rounds, exchanges, Math.round(bytes / sites.length / 1e3)],
          ratio ?? '–',
        ]),
      ),
    );
    print(
      verdict(
        'at most 100 exchanges',
        results.every(({ model }) => model.converged && model.exchanges <= 100),
      ),
    );
    print(
      verdict(
        'cross-validation within 10 times one fit',
        results.every(({ ratio = 0 }) => ratio <= 10),
      ),
    );
  },
};
