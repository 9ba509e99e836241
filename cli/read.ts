import { basename } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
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
  type ColumnToken,
} from '#shared/data/options.ts';
import {
  readTable,
  type ReadControl,
  type ReadOptions,
  type ReadResult,
  type Source,
} from '#shared/data/read.ts';
import { lackedBy, mergesOf, type Remapping } from '#shared/data/remap.ts';
import type { Table } from '#shared/data/table.ts';
import { listed } from '#shared/wording.ts';
import { sourceAt } from './source.ts';
import { withFlags } from './remedies.ts';
import { remapTable, rememberOrigin } from './row-by-row.ts';
import { ProgressLine, warn } from './terminal.ts';

export interface ReadFlags extends ReadOptions {
  rename?: Remapping['columns'];
  recode?: Remapping['levels'];
}

export const READING_GROUP = 'Reading files (detected unless given):';

const DELIMITER_SIGNS: Record<string, string> = {
  ',': 'comma',
  ';': 'semicolon',
  '|': 'bar',
  '\t': 'tab',
  '\\t': 'tab',
  ' ': 'spaces',
};
const MARK_SIGNS: Record<string, string> = { '.': 'point', ',': 'comma' };

/** An option that takes one of a few names, or the sign that the name stands for. */
function oneOf(
  flags: string,
  description: string,
  names: readonly string[],
  signs: Record<string, string> = {},
): Option {
  return new Option(flags, description).choices(names).argParser((given) => {
    const name = names.find((known) => known === given || known === signs[given]);
    if (!name) throw new InvalidArgumentError(`Choose one of ${names.join(', ')}.`);
    return name;
  });
}

function repeatable<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

function parts(text: string, pattern: RegExp, form: string): string[] {
  const match = pattern.exec(text);
  if (!match) throw new InvalidArgumentError(`Write it as ${form}.`);
  return match.slice(1);
}

function columnToken(text: string): ColumnToken {
  const [column, token] = parts(text, /^(.+?)=(.+)$/, 'COLUMN=TOKEN');
  return { column, token };
}

export function addReadOptions(command: Command): Command {
  const options = [
    new Option('--header', 'the first row names the columns, even if it holds numbers'),
    new Option('--no-header', 'there is no header: columns are named 1, 2, …'),
    new Option('--row-names', 'each row starts with a name that has no heading, as R writes it'),
    new Option('--row-by-row', 'read each row by itself, as a study under differential privacy does'),
    new Option('--na <token>', 'one more spelling of a missing value, such as -200; repeatable').argParser(
      repeatable(String),
    ),
    new Option(
      '--na-in <column=token>',
      'the same in one column only, such as educ=99; repeatable',
    ).argParser(repeatable(columnToken)),
    new Option(
      '--not-na <column=token>',
      'a real value, though it looks missing, such as region=NA; repeatable',
    ).argParser(repeatable(columnToken)),
    new Option('--codes <column>', 'its numbers are codes, and 250.0 is not 250.00; repeatable').argParser(
      repeatable(String),
    ),
    oneOf('--detection-limit <rule>', 'what stands in for a cell such as <0.5', DETECTION_RULES),
    oneOf('--format <name>', 'the kind of file', FORMATS),
    new Option('--encoding <name>', 'such as utf-8, utf-16le or windows-1252'),
    oneOf(
      '--delimiter <name>',
      'what separates cells; fixed for aligned columns',
      DELIMITERS,
      DELIMITER_SIGNS,
    ),
    new Option('--sheet <name>', "a workbook's sheet, by name or number"),
    oneOf('--hidden <rows>', "what to do with a sheet's hidden or filtered rows", HIDDEN_ROWS),
    new Option('--skip <lines>', 'lines above the table').argParser((text) =>
      Number(parts(text, /^(\d+)$/, 'a whole number')[0]),
    ),
    oneOf('--totals <choice>', 'rows that are, or may be, the sum or mean of others', ROW_FATES),
    oneOf('--notes <choice>', 'footnotes, and rows of units under the header', ROW_FATES),
    oneOf('--quotes <span>', 'whether a quoted cell may run over several lines', QUOTE_SPANS),
    oneOf(
      '--decimal <mark>',
      'the decimal mark, for numbers such as 1.234 and 1,234',
      DECIMAL_MARKS,
      MARK_SIGNS,
    ),
    oneOf('--dates <order>', 'the order of day, month and year in dates such as 03/04/2020', DATE_ORDERS),
    oneOf('--percent <scale>', 'whether 45% is 45, the default, or 0.45', PERCENT_SCALES),
    new Option('--rename <old=new>', "give a column the study's name; repeatable").argParser(
      repeatable((text) => {
        const [from, to] = parts(text, /^(.+)=(.+)$/, 'OLD=NEW');
        return { from, to };
      }),
    ),
    new Option('--recode <column:old=new>', "give a level the study's name; repeatable").argParser(
      repeatable((text) => {
        // The = of a level such as <=50K does not divide.
        const [column, from, to] = parts(text, /^(.+?):(.*?[^<>])=(.*)$/, 'COLUMN:OLD=NEW');
        return { column, from, to };
      }),
    ),
  ];
  for (const option of options) command.addOption(option.helpGroup(READING_GROUP));
  return command;
}

/** Reads a source, which is kept in case a private study needs it read again. */
export async function readSource(
  source: Source,
  options?: ReadOptions,
  control?: ReadControl,
): Promise<ReadResult> {
  const read = await readTable(source, options, control);
  const chosen = { ...options };
  rememberOrigin(read.table, async (rowByRow) => (await readTable(source, { ...chosen, rowByRow })).table);
  return read;
}

/** Reads a file on disk, and prints nothing. */
export async function readPath(
  path: string,
  options?: ReadOptions,
  control?: ReadControl,
  name = basename(path),
): Promise<ReadResult> {
  return readSource(await sourceAt(path, name), options, control);
}

/** Reads a command's files, with progress and notices on standard error. Those on columns wait for the study. */
export async function readFiles(
  files: readonly { path: string; flags: ReadFlags; name?: string }[],
): Promise<Table[]> {
  const tables: Table[] = [];
  const [lacking, found] = [new Set<string>(), new Set<string>()];
  for (const { path, flags, name = basename(path) } of files) {
    const progress = new ProgressLine();
    const onProgress = (share: number): void =>
      progress.show(() => `Reading ${name}: ${Math.floor(share * 100)}%`);
    const { table, remarks } = await readPath(path, flags, { onProgress }, name).finally(() =>
      progress.clear(),
    );
    for (const remark of remarks) if (!remark.columns) warn(`${name}: ${withFlags(remark)}`, 'note');
    const { rename: columns = [], recode: levels = [] } = flags;
    for (const { message } of mergesOf(table, { columns, levels })) warn(`${name}: ${message}`);
    const lacked = lackedBy(table, { columns, levels });
    for (const column of [...columns.map(({ from }) => from), ...levels.map(({ column }) => column)])
      (lacked.includes(column) ? lacking : found).add(column);
    tables.push(remapTable(table, { columns, levels }));
  }
  // One mapping may serve several files, so only a name that fits none is a slip.
  const unfound = [...lacking].filter((column) => !found.has(column));
  if (unfound.length > 0)
    warn(`There is no column ${listed(unfound)} to rename or recode. A recode takes a column’s new name.`);
  return tables;
}

export const readFile = async (path: string, flags: ReadFlags): Promise<Table> =>
  (await readFiles([{ path, flags }]))[0];
