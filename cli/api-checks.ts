// What the types promise, for callers in plain JavaScript.
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  DELIMITERS,
  DETECTION_RULES,
  FORMATS,
  HIDDEN_ROWS,
  PERCENT_SCALES,
  QUOTE_SPANS,
  ROW_FATES,
  type ReadControl,
  type ReadOptions,
} from '#shared/data/options.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILY_NAMES } from '#shared/families/index.ts';
import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { FITTING, READ_CONTROL, READING, RUNNING } from './api-names.ts';
import type { FitOptions, RunOptions } from './fit-tables.ts';
import { checkNames } from './check-names.ts';

const FOR_PRIVACY = ['ranges', 'levels', 'targetRange'] as const;

function checkTables(caller: string, tables: readonly Table[]): void {
  if (!Array.isArray(tables) || !tables.every((table) => Array.isArray(table?.columns)))
    throw new InputError(
      `${caller} takes a list of tables: the \`table\` of what readTable gives for each file.`,
    );
  if (tables.length === 0) throw new InputError('There is no table to fit. Pass at least one.');
}

export function checkRun(tables: readonly Table[], options: RunOptions): void {
  checkTables('run', tables);
  checkNames('run', options, RUNNING);
  checkChoices(options, { topology: TOPOLOGY_NAMES });
}

export function checkFit(tables: readonly Table[], options: FitOptions): void {
  checkTables('fit', tables);
  if (!options) throw new InputError('fit takes options after the tables, with a target or a formula.');
  checkNames('fit', options, FITTING);
  // Not refused, since the same options may serve a private fit and an exact one to compare it with.
  for (const name of options.privacy ? [] : FOR_PRIVACY) {
    if (Object.keys(options[name] ?? {}).length === 0) continue;
    process.emitWarning(
      `fit passes over "${name}", which is for differential privacy. Without privacy: { epsilon }, the fit is exact and not private.`,
    );
  }
  checkChoices(options, { loss: FAMILY_NAMES, topology: TOPOLOGY_NAMES });
}

export function checkReading(options: ReadOptions = {}, control?: ReadControl): void {
  checkNames('readTable', options, READING);
  checkNames('The third argument of readTable', control, READ_CONTROL);
  // A sign in place of a name, as in `decimal: ','`, would have the file misread.
  checkChoices(options, {
    format: FORMATS,
    delimiter: DELIMITERS,
    decimal: DECIMAL_MARKS,
    dates: DATE_ORDERS,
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
