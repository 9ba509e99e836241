import { PERCENT, type Cells } from './cells.ts';
import { takeCensus, type Census } from './census.ts';
import { numericColumn, textColumn } from './columns.ts';
import { decimalMark, ownMark } from './decimal.ts';
import type { Layout } from '#shared/data/layout/layout.ts';
import { asThousands, Form, parseNumber } from './numbers.ts';
import type { Ambiguity, DecimalMark, Delimiter, ReadOptions, Reading } from '#shared/data/options.ts';
import { decimalQuestion, headerQuestion, percentQuestion, remarksOn, type Question } from './remarks.ts';
import { matchKey, type Column } from '#shared/data/table.ts';
import type { Notice } from '#shared/errors.ts';
import { whyUnsuitable } from './unsuitable.ts';

/** A table whose cells are all in, but whose columns have no type yet. */
export interface Unsettled {
  name: string;
  delimiter: Delimiter | undefined;
  options: ReadOptions;
  layout: Layout;
  firstLine: number;
  /** Empty where the header has no name, or there is no header. */
  names: string[];
  columns: Cells[];
  lines: Uint32Array;
}

const LONGEST_NAME = 200;

/** Gives each column its name, its type and its decimal mark, and says what remains open. */
export function settle(file: Unsettled): Omit<Reading, 'detected'> & { detected: ReadOptions } {
  const { options, lines } = file;
  const rows = lines.length;
  const missingValues = (options.na ?? []).flatMap((token) => parseNumber(token.trim())?.value ?? []);
  const censuses = file.columns.map((cells) => takeCensus(cells, rows, missingValues));
  const proofs = { point: 0, comma: 0 };
  for (const { numeric, forms } of censuses) {
    const mark = numeric && ownMark(forms);
    if (mark) proofs[mark] += 1;
  }
  const evidence = { proofs, delimiter: file.delimiter, chosen: options.decimal };

  const columns: Column[] = [];
  const ambiguities = new Map<Question['topic'], Ambiguity>();
  const ask = (column: Column, { topic, message, shareable = message, answers }: Question): void => {
    const remedies = Object.values(answers).map((value) => ({ reading: topic, value }));
    const choices = Object.entries(answers).map(([label, value]) => ({ label, options: { [topic]: value } }));
    column.doubt ??= {
      message: `${file.name}: ${message}`,
      shareable: `${file.name}: ${shareable}`,
      remedies,
    };
    if (!ambiguities.has(topic)) ambiguities.set(topic, { message, remedies, columns: [], choices });
    ambiguities.get(topic)!.columns.push(column.name);
  };
  const [regrouped, percents]: string[][] = [[], []];

  file.columns.forEach((cells, index) => {
    const census = censuses[index];
    const unnamed = file.names[index] === '';
    const empty = census.numbers === 0 && census.numeric && !census.wordCounts.some(Boolean);
    // Without a header, an empty column in the middle keeps the numbering of the others, but is still left out.
    if (unnamed && empty) return;
    const name = unnamed
      ? nameOfUnnamed(index, file.layout)
      : file.names[index].normalize('NFC').slice(0, LONGEST_NAME);
    const decimal = decimalMark(census.forms, evidence);
    const questions = file.layout.doubtful ? [headerQuestion(file.firstLine)] : [];
    if (census.numeric) {
      if (!decimal) questions.push(askAboutDecimals(name, cells, lines));
      else if (groupsThousands(census, decimal)) regrouped.push(name);
      if (census.percents > 0) percents.push(name);
      if (!options.percent && mixesPercents(cells, census, rows)) questions.push(percentQuestion(name));
    }
    const column = census.numeric
      ? numericColumn(name, cells, rows, {
          decimal: decimal ?? 'point',
          percentAsFraction: options.percent === 'fraction',
          missingValues,
        })
      : textColumn(name, cells, rows, census);
    const unsuitable = index === 0 && file.layout.rowNames ? 'identifier' : whyUnsuitable(column);
    if (unsuitable) column.unsuitable = unsuitable;
    else if (name === ROW_NAMES && unnamed) column.name = 'column 1';
    for (const question of questions) ask(column, question);
    columns.push(column);
  });

  const duplicates = separateDuplicates(file.name, columns);
  const percent = options.percent ?? 'number';
  return {
    table: { name: file.name, rows, columns, lines, sparse: false },
    detected: {
      decimal: options.decimal ?? (proofs.comma > proofs.point ? 'comma' : 'point'),
      ...(percents.length > 0 && { percent }),
    },
    remarks: [...duplicates, ...remarksOn(columns, { regrouped, percents, percent })],
    ambiguities: [...ambiguities.values()],
  };
}

const ROW_NAMES = 'row names';

function nameOfUnnamed(index: number, { header }: Layout): string {
  if (!header) return String(index + 1);
  return index === 0 ? ROW_NAMES : `column ${index + 1}`;
}

const groupsThousands = ({ forms }: Census, decimal: DecimalMark): boolean =>
  forms[decimal === 'point' ? Form.commaOrThousands : Form.pointOrThousands] > 0;

function mixesPercents({ values, forms }: Cells, { percents }: Census, rows: number): boolean {
  if (percents === 0 || !values || !forms) return false;
  return values.subarray(0, rows).some((value, row) => Boolean(value) && forms[row] < PERCENT);
}

function askAboutDecimals(name: string, { values, forms }: Cells, lines: Uint32Array): Question {
  const row = forms!.findIndex(
    (form, row) => form % PERCENT >= Form.pointOrThousands && !Number.isNaN(values![row]),
  );
  const value = values![row];
  const mark = forms![row] % PERCENT === Form.pointOrThousands ? 'point' : 'comma';
  return decimalQuestion(name, lines[row], mark, value, asThousands(value));
}

/** Numbers the later columns of one name, so that each can be ignored; none of them can be used. */
function separateDuplicates(file: string, columns: Column[]): Notice[] {
  const groups = new Map<string, Column[]>();
  for (const column of columns) {
    const key = matchKey(column.name);
    if (groups.has(key)) groups.get(key)!.push(column);
    else groups.set(key, [column]);
  }
  return [...groups.values()]
    .filter((group) => group.length > 1)
    .map((group) => {
      const { name } = group[0];
      const notice = `The name "${name}" is a duplicate: ${group.length} columns have it. To use one of them, rename the others in the file.`;
      group.forEach((column, index) => {
        column.doubt = { message: `${file}: ${notice}`, shareable: `${file}: ${notice}` };
        if (index > 0) column.name = `${name} (duplicate ${index})`;
      });
      return { message: notice };
    });
}
