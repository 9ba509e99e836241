import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Option, program } from 'commander';
import { readPath } from '#cli/read.ts';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { rowCostsOf } from '#shared/lab/pooled.ts';
import { methodTitle, PUBLISHED_METHODS } from '#shared/optim/methods/index.ts';
import type { Method, StepSizes } from '#shared/optim/methods/method.ts';
import { contraction, costConstants, muBound, theoremSteps, type Constants } from '#shared/optim/theory.ts';
import type { Study } from '#shared/study/study.ts';
import { table } from '../markdown.ts';
import { EXPERIMENTS, GRAPH, instanceOf, METHODS, type Experiment, type Instance } from './experiments.ts';
import { errorFigure, topologyFigure } from './figures.ts';
import { curveOf, errorAfter, searched, type Curve } from './runs.ts';

const PRINTED_ROUNDS = 1_000;

const HEADERS = {
  tuned: ['Data and method', 'μ', 'α', 'Rounds to 1e-12', 'Newton steps', 'Exchanges'],
  printed: [
    'Data and method',
    'μ of Table 1',
    'α',
    `Error after ${PRINTED_ROUNDS.toLocaleString('en')} rounds`,
    'Tuned μ ÷ printed',
  ],
  theory: ['Data', 'δ', 'ν', 'Bound on μ', 'Best μ', 'Best α', '1 − γ', '1 − γ with the paper’s ν_ρ'],
};
type Tables = Record<keyof typeof HEADERS, (string | number)[][]>;

function theoryRow(constants: Constants): (string | number)[] {
  const [sharp, printed] = [constants, { ...constants, nuEach: 0 }].map((variant) => {
    const steps = theoremSteps(1, variant);
    return steps && { ...steps, rate: contraction(1, variant, steps) };
  });
  const values = [sharp?.mu, sharp?.alpha, sharp?.rate, printed?.rate].map((value) => value ?? '–');
  return [constants.delta, constants.nu, muBound(constants), ...values];
}

const alphaOf = ({ hasAlpha }: Method, { alpha }: StepSizes): number | string => (hasAlpha ? alpha : '–');

/** Adds an experiment's rows to the table of tuned methods, and returns its figure. */
async function compare({ title, tuned }: Experiment, instance: Instance, tables: Tables): Promise<string> {
  const enter = async (
    name: string,
    choices: Partial<Study>,
    steps: (number | string)[] = ['–', '–'],
  ): Promise<Curve & { title: string }> => {
    const curve = await curveOf(instance, choices);
    const counts = [curve.rounds, curve.newtonSteps, curve.exchanges];
    tables.tuned.push([`${title}, ${name}`, ...steps, ...counts]);
    console.error(
      `${title}, ${name}: ${counts[0]} rounds, ${counts[1]} Newton steps, ${counts[2]} exchanges`,
    );
    return { ...curve, title: name };
  };
  const untuned = await enter('the default, untuned', { method: 'p2d2' });
  const curves = [];
  for (const [index, name] of METHODS.entries()) {
    const [method, steps] = [PUBLISHED_METHODS[name], tuned[index]];
    curves.push(await enter(method.title, { method: name, ...steps }, [steps.mu, alphaOf(method, steps)]));
  }
  await enter(methodTitle('newton'), { method: 'newton' });
  return errorFigure(title, [...curves, untuned]);
}

/** Adds an experiment's rows to the tables that test the paper's printed steps and its theory. */
function testClaims({ title, printed, tuned }: Experiment, instance: Instance, tables: Tables): void {
  const constants = costConstants(rowCostsOf(instance.sides), instance.pooled.live);
  tables.theory.push([title, ...theoryRow({ ...constants, ...spectrumOf(GRAPH) })]);
  for (const [index, name] of METHODS.entries()) {
    const [method, { mu, alpha }] = [PUBLISHED_METHODS[name], tuned[index]];
    // The paper gives no penalty for DL-ADMM, so it keeps the tuned one.
    const steps = { mu: printed.mu[index], alpha: name === 'p2d2-plain' ? printed.alpha : alpha };
    const error = errorAfter(PRINTED_ROUNDS, instance, method, steps);
    tables.printed.push([
      `${title}, ${method.title}`,
      steps.mu,
      alphaOf(method, steps),
      error,
      mu / steps.mu,
    ]);
  }
}

async function run(
  folder: string,
  { out, only, search }: { out: string; only?: string[]; search: boolean },
): Promise<void> {
  const chosen = EXPERIMENTS.filter(({ name }) => !only || only.includes(name));
  const pathOf = ({ name }: Experiment): string => join(folder, `${name}.csv.gz`);
  const missing = chosen.map(pathOf).filter((path) => !existsSync(path));
  if (missing.length > 0) {
    program.error(`Not found: ${missing.join(', ')}. docs/paper.md says how to make the files.`, {
      exitCode: 2,
    });
  }
  mkdirSync(out, { recursive: true });
  writeFileSync(join(out, 'topology.svg'), topologyFigure(GRAPH));

  const tables: Tables = { tuned: [], printed: [], theory: [] };
  let results = '';
  for (const experiment of chosen) {
    const instance = await instanceOf(experiment, (await readPath(pathOf(experiment))).table);
    const tuned = search
      ? METHODS.map((name) => searched(instance, PUBLISHED_METHODS[name]))
      : experiment.tuned;
    writeFileSync(
      join(out, `${experiment.name}.svg`),
      await compare({ ...experiment, tuned }, instance, tables),
    );
    testClaims({ ...experiment, tuned }, instance, tables);
    results = (['tuned', 'printed', 'theory'] as const)
      .map((name) => table(HEADERS[name], tables[name]))
      .join('\n\n');
    writeFileSync(join(out, 'tables.md'), `${results}\n`);
  }
  console.log(results);
  console.error(`The plots and tables are in ${out}.`);
}

await program
  .name('npm run paper --')
  .description(
    'runs the experiment of the P2D2 paper, with the untuned default beside the tuned published methods',
  )
  .argument('<folder>', 'holds covtype.csv.gz, mnist-2-4.csv.gz and cifar-cat-dog.csv.gz')
  .option('--out <folder>', 'where the plots and tables go', 'dist/paper')
  .option('--search', 'search for the best steps anew, rather than use those found before', false)
  .addOption(
    new Option('--only <name...>', 'some of the data sets').choices(EXPERIMENTS.map(({ name }) => name)),
  )
  .action(run)
  .parseAsync();
