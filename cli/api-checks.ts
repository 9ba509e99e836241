// What the types promise, for callers in plain JavaScript.
import {
  DECIMAL_MARKS,
  DELIMITERS,
  DETECTION_RULES,
  FORMATS,
  HIDDEN_ROWS,
  PERCENT_SCALES,
  QUOTE_SPANS,
  ROW_FATES,
  type ReadOptions,
} from '#shared/data/options.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILY_NAMES } from '#shared/families/index.ts';
import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { studySchema, type Study } from '#shared/study/study.ts';
import type { FitOptions } from './api.ts';

const BESIDE_THE_STUDY: Record<Exclude<keyof FitOptions, keyof Study>, true> = {
  ignore: true,
  categorical: true,
  references: true,
  ranges: true,
  levels: true,
  agents: true,
  topology: true,
  keepCoding: true,
  signal: true,
  onNotice: true,
  onSite: true,
};

/** Flags whose option goes by another name. */
const FOR_FLAGS = new Map([
  ['epsilon', 'privacy: { epsilon }'],
  ['delta', 'privacy: { epsilon, delta }'],
  ['sharedNoise', 'privacy: { epsilon, colluders }'],
  ['cv', 'crossValidation: { folds }'],
  ['cvRule', 'crossValidation: { folds, rule }'],
  ['bounds', 'lower and upper'],
  ['nonnegative', 'lower: 0'],
  ['reference', 'references'],
  ['range', 'ranges'],
  ['tol', 'tolerance'],
]);

/**
 * To pass over a flag's name would give another model than was meant: for `epsilon`, one with no privacy. Any other
 * name may be a caller's own, as where one object serves `readTable` too, and so draws only a warning.
 */
export function checkFit(tables: readonly Table[], options: FitOptions): void {
  if (!Array.isArray(tables) || !tables.every((table) => Array.isArray(table?.columns)))
    throw new InputError('fit takes a list of tables: the `table` of what readTable gives for each file.');
  if (tables.length === 0) throw new InputError('There is no table to fit. Pass at least one.');
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || name in studySchema.entries || name in BESIDE_THE_STUDY) continue;
    const unknown = `fit has no option "${name}"`;
    if (FOR_FLAGS.has(name)) throw new InputError(`${unknown}. Write ${FOR_FLAGS.get(name)}.`);
    process.emitWarning(`${unknown}, and passes over it. The type FitOptions lists them all.`);
  }
  checkChoices(options, { loss: FAMILY_NAMES, topology: TOPOLOGY_NAMES });
}

/** A sign in place of a name, as in `decimal: ','`, would have the file misread. */
export function checkReading(options: ReadOptions = {}): void {
  checkChoices(options, {
    format: FORMATS,
    delimiter: DELIMITERS,
    decimal: DECIMAL_MARKS,
    percent: PERCENT_SCALES,
    hidden: HIDDEN_ROWS,
    totals: ROW_FATES,
    notes: ROW_FATES,
    quotes: QUOTE_SPANS,
    detectionLimit: DETECTION_RULES,
  });
}

function checkChoices<Options>(options: Options, all: { [Name in keyof Options]?: readonly string[] }): void {
  for (const [name, choices] of Object.entries(all) as [keyof Options & string, string[]][]) {
    const given = options[name];
    if (given && !choices.includes(given as string))
      throw new InputError(
        `The option ${name} cannot be "${String(given)}". It takes one of ${choices.join(', ')}.`,
      );
  }
}
