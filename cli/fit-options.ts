import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '#shared/errors.ts';
import { TOPOLOGY_NAMES, type TopologyName } from '#shared/graph/topologies.ts';
import { FAMILY_NAMES, type FamilyName } from '#shared/families/index.ts';
import { METHOD_NAMES, type MethodName } from '#shared/optim/methods/index.ts';
import type { StudyOptions } from '#shared/study/draft.ts';

type Pair = [number, number];

export interface FitFlags {
  target?: string;
  loss?: FamilyName;
  positive?: string[];
  exposure?: string;
  features?: string[];
  ignore?: string[];
  categorical?: string[];
  missing?: 'drop' | 'mean';
  l1?: number;
  l2?: number;
  nonnegative?: boolean;
  bounds?: Pair;
  cv?: number | 'sites';
  cvRule?: 'min' | '1se';
  holdout?: number;
  standardize: boolean;
  intercept: boolean;
  normalizeRows?: boolean;
  agents?: number;
  topology?: TopologyName;
  seed?: number;
  method?: MethodName;
  mu?: number;
  alpha?: number;
  tol?: number;
  maxRounds?: number;
  epsilon?: number;
  delta?: number;
  range?: Record<string, Pair>;
  levels?: Record<string, string[]>;
  study?: string;
  saveStudy?: string;
  transcript?: string;
  report?: string;
  json?: boolean;
}

function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

/** Splits at commas, but for those written `\,`. The option may be repeated. */
function list(text: string, earlier: string[] = []): string[] {
  const items = text.split(/(?<!\\),/).map((item) => item.replaceAll('\\,', ',').trim());
  return [...earlier, ...items.filter(Boolean)];
}

function pair(text: string, end: (text: string, side: number) => number = number): Pair {
  const ends = text.split(',');
  if (ends.length !== 2) throw new InvalidArgumentError('It must be two numbers, as LO,HI.');
  return [end(ends[0], -1), end(ends[1], 1)];
}

const bounds = (text: string): Pair =>
  pair(text, (end, side) =>
    (side < 0 ? /^(-inf(inity)?)?$/i : /^(\+?inf(inity)?)?$/i).test(end.trim())
      ? side * Infinity
      : number(end),
  );

/** `COLUMN=VALUE`, repeatable. Without a column the value is for `*`. */
function perColumn<T>(parse: (text: string) => T) {
  return (text: string, earlier: Record<string, T> = {}): Record<string, T> => {
    const at = text.indexOf('=');
    return { ...earlier, [at < 0 ? '*' : text.slice(0, at)]: parse(text.slice(at + 1)) };
  };
}

const choice = (flags: string, description: string, choices: readonly string[]): Option =>
  new Option(flags, description).choices(choices);

/** The options that a saved study settles. */
export const STUDY_GROUPS = ['Study:', 'Penalty:', 'Method:', 'Differential privacy:'];

export function addFitOptions(command: Command): Command {
  const [study, penalty, method, privacy] = STUDY_GROUPS;
  return command
    .optionsGroup(study)
    .option('--target <column>', 'the column to predict')
    .addOption(choice('--loss <name>', 'by default logistic for two values, else squared', FAMILY_NAMES))
    .option('--positive <a,b>', 'target values that count as 1; by default the second of two', list)
    .option('--exposure <column>', 'for Poisson loss: time or population at risk')
    .option('--features <a,b>', 'by default every other column that suits', list)
    .option('--ignore <a,b>', 'columns to leave out', list)
    .option('--categorical <a,b>', 'numeric columns to treat as categories', list)
    .addOption(
      choice('--missing <rule>', 'drop rows with a missing cell (default), or fill in the pooled mean', [
        'drop',
        'mean',
      ]),
    )
    .option('--holdout <share>', 'evaluate on this share of each site’s rows, such as 0.2', number)
    .option('--no-standardize', 'penalise columns in their own units')
    .option('--no-intercept', 'fit no intercept')
    .option('--normalize-rows', 'scale each row to unit length')
    .optionsGroup(penalty)
    .option('--l1 <x>', 'lasso strength (default 0)', number)
    .option('--l2 <x>', 'ridge strength (default 0)', number)
    .option('--nonnegative', 'no coefficient below 0')
    .option(
      '--bounds <lo,hi>',
      'bounds on the coefficients, in the columns’ units; an end may be empty',
      bounds,
    )
    .option('--cv <folds>', 'choose l1 by cross-validation; "sites" leaves out one site at a time', (text) =>
      text === 'sites' ? text : number(text),
    )
    .addOption(
      choice(
        '--cv-rule <rule>',
        'the least error (default), or the sparsest model within one standard error',
        ['min', '1se'],
      ),
    )
    .optionsGroup(method)
    .addOption(
      choice('--method <name>', 'p2d2 (default) needs no tuning; the others are as published', METHOD_NAMES),
    )
    .option('--mu <x>', 'primal step of a published method', number)
    .option('--alpha <x>', 'dual step of a published method', number)
    .option('--tol <x>', 'relative distance from the pooled fit (default 1e-7)', number)
    .option('--max-rounds <n>', 'give up after this many rounds (default 200000)', number)
    .optionsGroup(privacy)
    .option('--epsilon <x>', 'the budget of this run at each site', number)
    .option('--delta <x>', 'by default 1e-6', number)
    .option(
      '--range <column=lo,hi>',
      'a publicly known range; without a column, of all numeric features',
      perColumn((text) => pair(text)),
    )
    .option(
      '--levels <column=a,b>',
      'the publicly known levels of a category',
      perColumn((text) => list(text)),
    )
    .optionsGroup('Network:')
    .option('--agents <k>', 'cut a single file into k runs of consecutive rows', number)
    .addOption(
      choice(
        '--topology <name>',
        'by default complete for up to 6 agents, else of low degree',
        TOPOLOGY_NAMES,
      ),
    )
    .option('--seed <n>', 'for the random topology, folds and held-out rows (default 1)', number)
    .optionsGroup('Files:')
    .option('--study <file>', 'run a saved study')
    .option('--save-study <file>', 'save the study, for the page or --study')
    .option('--transcript <file>', 'write every message as a line of JSON')
    .option('--report <file>', 'write a self-contained HTML report')
    .option('--json', 'print the model file instead of a table');
}

export function studyOptionsOf(flags: FitFlags): StudyOptions {
  const { target, cv, cvRule, epsilon, delta, range, levels, nonnegative } = flags;
  if (target === undefined) throw new InputError('Say which column to predict, with --target COLUMN.');
  if (cvRule && cv === undefined) throw new InputError('--cv-rule needs --cv.');
  if (epsilon === undefined && (delta !== undefined || range || levels)) {
    throw new InputError(
      '--delta, --range and --levels belong to differential privacy, which needs --epsilon.',
    );
  }
  if (levels?.['*']) throw new InputError('--levels needs a column, as in --levels sex=female,male.');
  const [lower, upper] = flags.bounds ?? [-Infinity, Infinity];
  const finite = (bound: number): number | null => (Number.isFinite(bound) ? bound : null);
  return {
    ...flags,
    target,
    lower: finite(nonnegative ? Math.max(0, lower) : lower),
    upper: finite(upper),
    tolerance: flags.tol,
    crossValidation: cv === undefined ? null : { folds: cv, rule: cvRule },
    privacy: epsilon === undefined ? null : { epsilon, delta },
    ranges: range,
  };
}
