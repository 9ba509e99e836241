import type { Statement } from '#shared/data/table.ts';
import type { ReadOptions, Reading } from '#shared/data/options.ts';

const DECIMALS = {
  point: '1.234 has decimals and 1,234 thousands',
  comma: '1,234 has decimals and 1.234 thousands',
  unstated: '1.234 has decimals and 1,234 is no number',
};

export function statementOf({ detected, remarks }: Reading, options: ReadOptions): Statement {
  const { format, delimiter, sheet, encoding, header, skip = 0, rowNames } = detected;
  const missing = [
    ...(options.na ?? []),
    ...(options.naIn ?? []).map(({ column, token }) => `${token} in ${column}`),
  ];
  const layouts: Partial<Record<typeof format, string>> = {
    libsvm: 'LIBSVM',
    xlsx: `sheet "${sheet}"`,
    delimited: delimiter ? `${delimiter}-separated` : 'each line by its own delimiter',
  };
  const isText = format === 'delimited' || format === 'libsvm';
  const choices = [
    layouts[format] ?? `the ${format} format`,
    isText && `${encoding?.toUpperCase() ?? 'UTF-8 or else Windows-1252'}, a row to a line`,
    header === true && `the header on line ${skip + 1}`,
    header === false && 'no header',
    rowNames && 'row names first',
    options.hidden === 'skip' && 'without hidden rows',
    (format === 'delimited' || format === 'xlsx') && DECIMALS[options.decimal ?? 'unstated'],
    options.dates && `dates as ${options.dates}`,
    options.percent === 'fraction' && '45% is 0.45',
    options.detectionLimit && `detection limits by the rule "${options.detectionLimit}"`,
    missing.length > 0 && `also missing: ${missing.join(', ')}`,
  ];
  return {
    choices: choices.filter(Boolean).join('; '),
    remarks: remarks.filter(({ columns }) => !columns),
  };
}
