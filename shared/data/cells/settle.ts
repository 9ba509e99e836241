import { Cells, PERCENT } from './cells.ts';
import { takeCensus, type Census } from './census.ts';
import { remarksOnCodes } from './codes.ts';
import { numericColumn, textColumn } from './columns.ts';
import { decimalMark, ownMark } from './decimal.ts';
import { parseLimit, substituteLimits } from './detection.ts';
import { gatherRemarks, usualUse } from './gather.ts';
import { dateColumn, orderOf } from '#shared/data/dates/column.ts';
import { isPacked, PACKED, unpacked } from '#shared/data/dates/packed.ts';
import { surveyDates } from '#shared/data/dates/survey.ts';
import { MissingCodes } from './missing.ts';
import type { Layout } from '#shared/data/layout/layout.ts';
import { asThousands, Form } from './numbers.ts';
import type {
  Ambiguity,
  DecimalMark,
  Delimiter,
  ReadOptions,
  Reading,
  Remark,
} from '#shared/data/options.ts';
import {
  decimalQuestion,
  guessed,
  headerQuestion,
  percentQuestion,
  percentRemark,
  remarksOn,
  substitutionRemark,
  type Question,
} from './remarks.ts';
import { matchKey, type Column, type Use } from '#shared/data/table.ts';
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

/** Room for the cells of each column, under the options that name it. */
export function emptyColumns(
  names: string[],
  layout: Layout,
  options: ReadOptions,
  capacity: number,
): Cells[] {
  const codes = new Set(options.codes?.map(matchKey));
  return names.map((written, index) => {
    const name = nameOf(written, index, layout);
    return new Cells(capacity, new MissingCodes(options, name), codes.has(matchKey(name)));
  });
}

/** Gives each column its name, its type and its decimal mark, and says what remains open. */
export function settle(file: Unsettled): Omit<Reading, 'detected'> & { detected: ReadOptions } {
  const { options, lines } = file;
  const rows = lines.length;
  const substituted = new Set<Cells>();
  const censuses = file.columns.map((cells) => {
    const census = takeCensus(cells, rows, cells.missing.values);
    if (!options.detectionLimit || !holdsLimits(cells, census)) return census;
    substituteLimits(cells, rows, options.detectionLimit);
    substituted.add(cells);
    return takeCensus(cells, rows, []);
  });
  const proofs = { point: 0, comma: 0 };
  for (const { numeric, forms } of censuses) {
    const mark = numeric && ownMark(forms);
    if (mark) proofs[mark] += 1;
  }
  const evidence = { proofs, delimiter: file.delimiter, chosen: options.decimal };

  const surveys = file.columns.map((cells, index) => surveyDates(cells, rows, censuses[index]));
  const orders = surveys.map((survey) => survey && orderOf(survey, surveys, options.dates));
  const [order, ...rivals] = new Set(orders.filter(Boolean));

  const columns: Column[] = [];
  const ambiguities = new Map<Question['topic'], Ambiguity>();
  const ask = (column: Column, { topic, message, shareable = message, answers, use }: Question): void => {
    const remedies = Object.values(answers).map((value) => ({ reading: topic, value }));
    const choices = Object.entries(answers).map(([label, value]) => ({ label, options: { [topic]: value } }));
    column.doubt ??= {
      message: `${file.name}: ${message}`,
      shareable,
      remedies,
      ...(use && { use }),
    };
    if (!ambiguities.has(topic)) ambiguities.set(topic, { message, remedies, columns: [], choices });
    ambiguities.get(topic)!.columns.push(column.name);
  };
  const percent = options.percent ?? 'number';

  file.columns.forEach((cells, index) => {
    const census = censuses[index];
    const unnamed = file.names[index] === '';
    const empty = census.numbers === 0 && census.numeric && !census.wordCounts.some(Boolean);
    // Without a header, an empty column in the middle keeps the numbering of the others, but is still left out.
    if (unnamed && empty) return;
    const name = nameOf(file.names[index], index, file.layout);
    const decimal = decimalMark(census.forms, evidence);
    const questions = file.layout.doubtful ? [headerQuestion(file.firstLine)] : [];
    const survey = surveys[index];
    if (survey) {
      const context = { file: file.name, lines, order: orders[index], chosen: options.dates };
      const { column, remarks, question } = dateColumn(name, cells, survey, context);
      remarks.push(...remarksOn(column, cells, []));
      if (remarks.length > 0) column.remarks = remarks;
      for (const open of question ? [...questions, question] : questions) ask(column, open);
      return void columns.push(Object.assign(column, { unsuitable: 'date' }));
    }
    const commas = census.numeric && !options.decimal && ownMark(census.forms) === 'comma';
    const remarks = remarksOnCodes(cells, {
      name,
      rows,
      numbers: census.numbers,
      commas: commas ? (proofs.point > 0 ? 'beside points' : 'alone') : undefined,
    });
    if (options.detectionLimit && substituted.has(cells))
      remarks.push(substitutionRemark(options.detectionLimit));
    if (census.numeric) {
      if (!decimal) questions.push(askAboutDecimals(name, cells, lines));
      else if (groupsThousands(census, decimal))
        remarks.push(guessed('read with thousands separators', 'decimal'));
      if (census.percents > 0) remarks.push(percentRemark(percent));
      if (!options.percent && mixesPercents(cells, census, rows)) questions.push(percentQuestion(name));
    }
    const column = census.numeric
      ? numericColumn(name, cells, rows, {
          decimal: decimal ?? 'point',
          percentAsFraction: options.percent === 'fraction',
          missingValues: cells.missing.values,
        })
      : textColumn(name, cells, rows, census);
    if (isPacked(column)) {
      if (options.dates === 'ymd') return void columns.push(unpacked(column));
      remarks.push(PACKED);
    }
    const unsuitable = index === 0 && file.layout.rowNames ? 'identifier' : whyUnsuitable(column);
    if (unsuitable) column.unsuitable = unsuitable;
    else if (name === ROW_NAMES && unnamed) column.name = 'column 1';
    remarks.push(...remarksOn(column, cells, wordsIn(cells, census)));
    if (remarks.length > 0) column.remarks = remarks;
    for (const question of questions) ask(column, question);
    columns.push(column);
  });

  const unmatched = unmatchedNames(options, columns);
  const duplicates = separateDuplicates(file.name, columns);
  return {
    table: { name: file.name, rows, columns, lines, sparse: false },
    detected: {
      decimal: options.decimal ?? (proofs.comma > proofs.point ? 'comma' : 'point'),
      ...(censuses.some(({ numeric, percents }) => numeric && percents > 0) && { percent }),
      ...(order && rivals.length === 0 && { dates: order }),
    },
    remarks: [...unmatched, ...duplicates, ...gatherRemarks(columns, useOf)],
    ambiguities: [...ambiguities.values()],
  };
}

/** Dates are no feature by default, but serve in differences. */
const useOf = (column: Column): Use | undefined =>
  column.type === 'numeric' && column.date ? 'numeric' : usualUse(column);

const ROW_NAMES = 'row names';

export function nameOf(written: string, index: number, { header }: Pick<Layout, 'header'>): string {
  if (written !== '') return written.normalize('NFC').slice(0, LONGEST_NAME);
  if (!header) return String(index + 1);
  return index === 0 ? ROW_NAMES : `column ${index + 1}`;
}

const wordsIn = ({ words }: Cells, { wordCounts }: Census): string[] =>
  words.filter((_, index) => wordCounts[index] > 0);

/** Bands such as `<50`, `50-60` and `>60` are levels, not limits. */
function holdsLimits(cells: Cells, census: Census): boolean {
  const words = wordsIn(cells, census);
  return census.numbers > 0 && words.some(parseLimit) && (census.numeric || words.every(parseLimit));
}

/** No error, since one set of options may serve several files. */
function unmatchedNames({ naIn = [], notNa = [], codes = [] }: ReadOptions, columns: Column[]): Notice[] {
  const known = new Set(columns.map(({ name }) => matchKey(name)));
  const named = new Set([...[...naIn, ...notNa].map(({ column }) => column), ...codes]);
  return [...named]
    .filter((name) => !known.has(matchKey(name)))
    .map((name) => ({
      message: `A reading option names the column "${name}", which the file lacks, so it has no effect. Give the name that the file has.`,
    }));
}

const groupsThousands = ({ forms }: Census, decimal: DecimalMark): boolean =>
  forms[decimal === 'point' ? Form.commaOrThousands : Form.pointOrThousands] > 0;

function mixesPercents({ values, forms }: Cells, { percents }: Census, rows: number): boolean {
  if (percents === 0 || !values || !forms) return false;
  return values.subarray(0, rows).some((value, row) => Boolean(value) && !(forms[row] & PERCENT));
}

function askAboutDecimals(name: string, { values, forms }: Cells, lines: Uint32Array): Question {
  const row = forms!.findIndex(
    (form, row) => form % PERCENT >= Form.pointOrThousands && !Number.isNaN(values![row]),
  );
  const value = values![row];
  const mark = forms![row] % PERCENT === Form.pointOrThousands ? 'point' : 'comma';
  return decimalQuestion(name, lines[row], mark, value, asThousands(value));
}

/** Numbers the later columns of one name, and marks them all to be left out: none of them can be used. */
export function separateDuplicates(file: string, columns: Column[]): Remark[] {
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
        column.doubt = { message: `${file}: ${notice}`, shareable: notice };
        column.unsuitable = 'duplicate name';
        if (index > 0) column.name = `${name} (duplicate ${index})`;
      });
      return { message: notice, columns: group.map((column) => column.name) };
    });
}
