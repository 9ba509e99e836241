import type { ReadingOption } from '#shared/errors.ts';

/** Each option's control in the page. Its flag is its name. */
export const READING_LABELS: Record<ReadingOption, string> = {
  format: 'Format',
  encoding: 'Encoding',
  delimiter: 'Separator',
  sheet: 'Sheet',
  hidden: 'Hidden rows',
  skip: 'Lines to skip',
  header: 'First row',
  rowNames: 'Row names',
  rowByRow: 'Row by row',
  totals: 'Rows of totals',
  notes: 'Footnotes and units',
  quotes: 'Quoted cells',
  decimal: 'Decimal mark',
  dates: 'Order of dates',
  percent: '45% means',
  na: 'Missing-value codes',
  naIn: 'Missing in one column',
  notNa: 'Not missing',
  codes: 'Columns of codes',
  detectionLimit: '<0.5 means',
  recode: 'Rename values',
};

const WORDS = new Map<unknown, string>([
  ['delimited', 'text table'],
  ['fixed', 'fixed width'],
  ['dmy', 'day first'],
  ['mdy', 'month first'],
  ['ymd', 'year first'],
  ['drop', 'leave out'],
  ['libsvm', 'LIBSVM'],
  ['spss', 'SPSS'],
  ['stata', 'Stata'],
  ['sas', 'SAS'],
  ['xpt', 'SAS transport'],
  ['parquet', 'Parquet'],
  [true, 'column names'],
  [false, 'data'],
  ['number', '45'],
  ['fraction', '0.45'],
  ['half', 'half the limit'],
  ['root2', 'the limit over √2'],
  ['limit', 'the limit'],
]);

export const wordFor = (value: unknown, option?: ReadingOption): string =>
  option === 'rowByRow' ? 'always' : option === 'rowNames' ? 'yes' : (WORDS.get(value) ?? String(value));
