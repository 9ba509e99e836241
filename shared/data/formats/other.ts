/* eslint-disable no-control-regex */
import { InputError } from '#shared/errors.ts';
import type { Format } from '#shared/data/options.ts';

export type StatisticalFormat = Exclude<Format, 'delimited' | 'xlsx' | 'libsvm'>;

/** How each is called, and how it starts. */
export const STATISTICAL: Record<StatisticalFormat, [string, RegExp]> = {
  spss: ['an SPSS file', /^\$FL[23]/],
  stata: ['a Stata file', /^(<stata_dta>|[\x71-\x73][\x01\x02]\x01)/],
  sas: ['a SAS data set', /^\0{12}\xc2\xea\x81\x60/],
  xpt: ['a SAS transport file', /^HEADER RECORD\*{7}LIB/],
  parquet: ['a Parquet file', /^PAR1[\0-\x08\x0e-\x1f]/],
};

export const isStatistical = (format?: Format): format is StatisticalFormat =>
  format !== undefined && format in STATISTICAL;

export function statisticalFormat(head: Uint8Array): StatisticalFormat | undefined {
  const start = String.fromCharCode(...head.subarray(0, 32));
  return (Object.keys(STATISTICAL) as StatisticalFormat[]).find((format) =>
    STATISTICAL[format][1].test(start),
  );
}

/** Files that people take for tables, by their first bytes. */
const SIGNATURES: [RegExp, string][] = [
  [/^\xd0\xcf\x11\xe0/, 'an old or password-protected Excel workbook'],
  [/^%PDF-/, 'a PDF document'],
  [/^PARE.{0,3}\0/s, 'an encrypted Parquet file'],
  [/^(ARROW1|FEA1)\0/, 'an Arrow or Feather file'],
  [/^.{8}ENCRYPTEDSAV/s, 'a password-protected SPSS file'],
  [/^.{40}\w+ SPSS PORT FILE/s, 'an SPSS portable file'],
  [/^[\x66-\x70][\x01\x02]\x01/, 'a Stata file from before Stata 8'],
  [/^\0{12}\xc2\xea\x81\x63/, 'a SAS catalog, which holds formats and no rows'],
  [/^\*\*COMPRESSED\*\*/, 'a SAS transport file from PROC CPORT, which only SAS reads'],
  [/^(RD[ABX][23]\n[ABX]\n|X\n\0\0\0[\x02\x03]|A\n[23]\n\d{6}\n\d{6}\n)/, 'an R data file'],
  [/^MATLAB \d\.\d MAT-file/, 'a MATLAB file'],
  [/^\x89HDF\r\n/, 'an HDF5 file'],
  [/^\x93NUMPY/, 'a NumPy file'],
  [/^\x80[\x04\x05]\x95/, 'a Python pickle'],
  [/^SQLite format/, 'an SQLite database'],
  [/^\0\x01\0\0Standard (Jet|ACE) DB/, 'an Access database'],
  [/^(BZh\d1AY&SY|\xfd7zXZ\0|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a)/, 'packed, and not with gzip'],
  [/^<\?xml.*<office:document\s/s, 'an OpenDocument file'],
  [/^\xff\xfe\0\0/, 'UTF-32 text'],
];

/** Zip archives, by a part that they hold. */
const PARTS = [
  ['content.xml', 'an OpenDocument file'],
  ['xl/workbook.bin', 'a binary Excel workbook (xlsb)'],
  ['Index/Document.iwa', 'an Apple Numbers or Pages document'],
  ['word/document.xml', 'a Word document'],
  ['xdata.json', 'a jamovi or JASP file'],
];

/** What a file is, where it is no text table. */
export function otherFormat(head: Uint8Array, encoding: string | undefined): string | undefined {
  const bytes = String.fromCharCode(...head);
  const known = SIGNATURES.find(([signature]) => signature.test(bytes));
  if (known) return known[1];
  const text = new TextDecoder(encoding).decode(head);
  if (/^\s*<(!doctype|\?xml|html|table)/i.test(text)) return 'a web page or XML, not a table';
  if (/^\s*(\[\s*[[{]|\{\s*")/.test(text)) return 'JSON, not a table';
  const controls = [...text].filter((char) => char > '\0' && char < '\t').length;
  return controls > text.length / 100 ? 'not text, nor a format that p2d2 reads' : undefined;
}

export const otherArchive = (paths: string[]): string | undefined =>
  PARTS.find(([part]) => paths.includes(part))?.[1];

export const refusalOf = (file: string, format: string): InputError =>
  new InputError(`${file} is ${format}. Save the table as CSV in UTF-8, or as xlsx.`);
