import type { Notice } from '#shared/errors.ts';
import type { Table, Unsuitable } from './table.ts';

export const FORMATS = ['delimited', 'xlsx', 'libsvm', 'spss', 'stata', 'sas', 'xpt', 'parquet'] as const;
export const HIDDEN_ROWS = ['read', 'skip'] as const;
/** In order of preference, where several fit a file equally well. */
export const SEPARATOR_NAMES = ['tab', 'semicolon', 'bar', 'comma', 'spaces'] as const;
export const DELIMITERS = [...SEPARATOR_NAMES, 'fixed'] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;
export const PERCENT_SCALES = ['number', 'fraction'] as const;
export const ROW_FATES = ['keep', 'drop'] as const;
export const QUOTE_SPANS = ['multi-line', 'one-line'] as const;
export const DETECTION_RULES = ['half', 'root2', 'limit', 'zero', 'missing'] as const;
/** The usual ones, to offer in a list. Any label that `TextDecoder` knows is accepted. */
export const ENCODINGS = [
  'utf-8',
  'utf-16le',
  'utf-16be',
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'gbk',
  'shift_jis',
  'euc-kr',
] as const;

export type Format = (typeof FORMATS)[number];
export type Delimiter = (typeof DELIMITERS)[number];
export type Separator = (typeof SEPARATOR_NAMES)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type PercentScale = (typeof PERCENT_SCALES)[number];
export type RowFate = (typeof ROW_FATES)[number];
export type QuoteSpan = (typeof QUOTE_SPANS)[number];
export type DetectionRule = (typeof DETECTION_RULES)[number];

/** A spelling in one column, which goes by the file's own name for it. */
export interface ColumnToken {
  column: string;
  token: string;
}

/** A `File` fits. */
export interface Source {
  name: string;
  /** In bytes; 0 where it is not known. */
  size: number;
  stream(): ReadableStream<Uint8Array>;
}

/** Each choice that is left out is detected. */
export interface ReadOptions {
  format?: Format;
  encoding?: string;
  delimiter?: Delimiter;
  /** A sheet's name, or its number counted from 1. */
  sheet?: string;
  /** What to do with the rows that a sheet hides or filters out. By default they are read, with a notice. */
  hidden?: (typeof HIDDEN_ROWS)[number];
  /** Lines to pass over at the top of the file. */
  skip?: number;
  header?: boolean;
  /** Whether each row starts with a name that has no heading, as R's `write.table` leaves it. */
  rowNames?: boolean;
  /** Rows that are the sum or mean of others. `drop` also leaves out those that chance could explain. */
  totals?: RowFate;
  /** Footnotes, and rows of units or labels under the header. */
  notes?: RowFate;
  /** Whether a quote left open at the end of a line starts a cell of several lines, or is text. */
  quotes?: QuoteSpan;
  /** For the columns whose own cells do not settle it. */
  decimal?: DecimalMark;
  /** The order of day, month and year in 03/04/2020, likewise. */
  dates?: DateOrder;
  /** Whether 45% is 45 (`number`, the default) or 0.45. */
  percent?: PercentScale;
  /** Further spellings of a missing value. Numbers match by value. */
  na?: string[];
  /** Likewise, in one column only. */
  naIn?: ColumnToken[];
  /** Real values, though they would count as missing: `NA` for Namibia. */
  notNa?: ColumnToken[];
  /** Columns whose numbers are codes. Each is a level as it is written, in brackets: `[250.0]` is not `[250.00]`. */
  codes?: string[];
  /** What stands in for `<0.5` among numbers. Without it such a cell is an error. */
  detectionLimit?: DetectionRule;
  /** Reads each row by itself, as differential privacy needs. A row that cannot be read is left out. */
  rowByRow?: boolean;
}

/** The choices in force. Those that do not apply to the file are absent. */
export interface Detected extends Omit<ReadOptions, 'na' | 'naIn' | 'notNa' | 'codes'> {
  format: Format;
  gzip: boolean;
  /** Every sheet that holds something. */
  sheets?: string[];
}

export interface ReadControl {
  signal?: AbortSignal;
  /** Called a few times a second with the share of the file that has been read, from 0 to 1. */
  onProgress?: (share: number) => void;
}

/** A question that the file leaves open. Reading it again with a choice's options answers it. */
export interface Ambiguity extends Notice {
  /** The columns that cannot be used until then. */
  columns: string[];
  choices: { label: string; options: ReadOptions }[];
}

export interface ColumnSummary {
  name: string;
  type: 'numeric' | 'text';
  label?: string;
  /** Whether its numbers are dates. */
  isDate?: boolean;
  unsuitable?: Unsuitable;
  missing: number;
  strays: number;
  /** The first levels of a text column, and how many it has. */
  levels: string[];
  levelCount: number;
}

/** Small enough to post to a page. */
export interface Preview {
  columns: ColumnSummary[];
  /** The first rows as they were understood, a cell for each column; empty where it is missing. */
  rows: string[][];
}

export interface Remark extends Notice {
  /** Given where it matters only if one of these is used. */
  columns?: string[];
}

/** What the reader of one format finds. */
export interface Reading {
  table: Table;
  detected: Omit<Detected, 'gzip'>;
  remarks: Remark[];
  ambiguities: Ambiguity[];
}

export interface ReadResult extends Reading {
  detected: Detected;
  preview: Preview;
  /** The messages of `remarks`. */
  notices: string[];
}
