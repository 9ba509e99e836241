import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '#shared/errors.ts';
import { TOPOLOGY_NAMES, type TopologyName } from '#shared/graph/topologies.ts';
import { RULES, type Rule } from '#shared/privacy/demands.ts';
import type { StudyOptions } from '#shared/study/draft.ts';
import type { Merge } from '#shared/study/merge.ts';
import { defaultOf, SECTIONS, type Option as StudyOption } from '#shared/study/option.ts';
import { CV_RULES, OPTION_LIST, OPTIONS } from '#shared/study/options.ts';
import { KEEP_CODING } from './departures.ts';

type Pair = [number, number];

/** Beside the flags that are a study's option as they stand. */
export interface FitFlags extends Partial<StudyOptions> {
  nonnegative?: boolean;
  bounds?: Pair;
  cv?: number | 'sites';
  cvRule?: keyof typeof CV_RULES;
  epsilon?: number;
  delta?: number;
  sharedNoise?: number;
  range?: Record<string, Pair>;
  reference?: Record<string, string>;
  agents?: number;
  topology?: TopologyName;
  study?: string;
  saveStudy?: string;
  withCodebook?: boolean;
  keepCoding?: boolean;
  loneRows?: Rule;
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

/** How a flag's argument is read, by its placeholder. Any other stays text. */
const READERS: Record<string, (text: string, earlier: never) => unknown> = {
  '<x>': number,
  '<n>': number,
  '<share>': number,
  '<folds>': (text) => (text === 'sites' ? text : number(text)),
  '<a,b>': list,
  '<lo,hi>': bounds,
  '<column=lo,hi>': perColumn((text) => pair(text)),
  '<column=level>': perColumn((text) => text),
  '<column=a,b>': perColumn((text) => list(text)),
  '<column=a,b,…>': (text, earlier: Merge[] = []) => {
    const at = text.indexOf('=');
    if (at < 0) throw new InvalidArgumentError('It must be a column and its levels, as COLUMN=A,B.');
    return [...earlier, { column: text.slice(0, at), levels: list(text.slice(at + 1)) }];
  },
};
const TOPOLOGY_HELP = 'by default complete for up to 6 agents, else of low degree';
/** The options that a saved study settles. */
export const STUDY_GROUPS = SECTIONS.map((section) => `${section}:`);

function flagsOf(option: StudyOption): Option[] {
  const fallback = defaultOf(option);
  return Object.entries(option.flags ?? {}).map(([usage, help]) => {
    const flag = new Option(usage, typeof fallback === 'number' ? `${help} (default ${fallback})` : help);
    const read = READERS[usage.split(' ')[1]];
    if (read) flag.argParser(read as (text: string) => unknown);
    if (option.kind === 'choice')
      flag.choices(option.choices?.(fallback).map(([value]) => String(value)) ?? []);
    if (flag.long === '--cv-rule') flag.choices(Object.keys(CV_RULES));
    // The seed also draws the topology, which a saved study leaves open.
    return flag.helpGroup(option === OPTIONS.seed ? 'Network:' : `${option.section}:`);
  });
}

export function addNetworkOptions(command: Command): Command {
  return command
    .optionsGroup('Network:')
    .option('--agents <k>', 'cut a single file into k runs of consecutive rows', number)
    .addOption(new Option('--topology <name>', TOPOLOGY_HELP).choices(TOPOLOGY_NAMES))
    .addOption(
      new Option('--lone-rows <rule>', 'have each site look for rows that its sums would single out').choices(
        RULES,
      ),
    );
}

export function addFitOptions(command: Command): Command {
  for (const flag of OPTION_LIST.flatMap(([, option]) => flagsOf(option))) command.addOption(flag);
  return addNetworkOptions(command)
    .optionsGroup('Files:')
    .option('--study <file>', 'run a saved study')
    .option('--save-study <file>', 'save the study, for the page or --study')
    .option('--with-codebook', 'save these files’ common values and rough ranges with the study')
    .option(...KEEP_CODING)
    .option('--transcript <file>', 'write every message as a line of JSON')
    .option('--report <file>', 'write a self-contained HTML report')
    .option('--json', 'print the model file instead of a table');
}

export function studyOptionsOf(flags: FitFlags): StudyOptions {
  const { target, cv, cvRule, epsilon, delta, sharedNoise, range, levels, nonnegative } = flags;
  if (flags.reference?.['*'] !== undefined)
    throw new InputError('--reference needs a column, as in --reference sex=male.');
  if (target === undefined && !flags.formula)
    throw new InputError('Say which column to predict, with --target COLUMN.');
  if (cvRule && cv === undefined) throw new InputError('--cv-rule needs --cv.');
  if (epsilon === undefined && ((delta ?? sharedNoise) !== undefined || range || levels)) {
    throw new InputError(
      '--delta, --shared-noise, --range and --levels belong to differential privacy, which needs --epsilon.',
    );
  }
  if (levels?.['*']) throw new InputError('--levels needs a column, as in --levels sex=female,male.');
  const [lower, upper] = flags.bounds ?? [-Infinity, Infinity];
  const finite = (bound: number): number | null => (Number.isFinite(bound) ? bound : null);
  const given = (option: StudyOption): unknown => flags[flagsOf(option)[0].attributeName() as keyof FitFlags];
  const simple = OPTION_LIST.filter(([, { kind, flag }]) => flag && kind !== 'custom');
  return {
    ...flags,
    ...Object.fromEntries(simple.map(([name, option]) => [name, given(option)])),
    target,
    lower: finite(nonnegative ? Math.max(0, lower) : lower),
    upper: finite(upper),
    crossValidation: cv === undefined ? null : { folds: cv, rule: cvRule },
    privacy: epsilon === undefined ? null : { epsilon, delta, colluders: sharedNoise },
    ranges: range,
    references: flags.reference,
  };
}
