// What the types promise, for callers in plain JavaScript.
import type { Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILY_NAMES } from '#shared/families/index.ts';
import { studySchema, type Study } from '#shared/study/study.ts';
import { listed } from '#shared/wording.ts';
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

/** To pass over an unknown option would give another model than was meant: for `epsilon`, one with no privacy. */
export function checkFit(tables: readonly Table[], options: FitOptions): void {
  if (!Array.isArray(tables) || !tables.every((table) => Array.isArray(table?.columns)))
    throw new InputError('fit takes a list of tables: the `table` of what readTable gives for each file.');
  if (tables.length === 0) throw new InputError('There is no table to fit. Pass at least one.');
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || name in studySchema.entries || name in BESIDE_THE_STUDY) continue;
    const advice = FOR_FLAGS.has(name)
      ? `Write ${FOR_FLAGS.get(name)}`
      : 'The type FitOptions lists them all';
    throw new InputError(`fit has no option "${name}". ${advice}.`);
  }
  if (options.loss && !FAMILY_NAMES.includes(options.loss))
    throw new InputError(`There is no loss "${options.loss}". There are ${listed(FAMILY_NAMES)}.`);
}
