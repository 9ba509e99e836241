// Table 1 in words and figures, the same for the page, the terminal and the report.
import { counted } from '#shared/wording.ts';
import type { Described, Description, Summary } from '#shared/model/description.ts';
import { figure } from '#shared/model/format.ts';
import { INDENT, type Grid } from '#shared/record/blocks.ts';

const WITHHELD = '*';
const UNKNOWN = '–';

const whole = (count: number | null): string => count?.toLocaleString('en') ?? WITHHELD;

/** As many decimals as show three digits of the scale. */
function writerFor(scale: number): (value: number) => string {
  const decimals = Math.max(0, 2 - Math.floor(Math.log10(scale)));
  return (value) =>
    decimals > 7 || Math.abs(value) >= 1e15
      ? figure(value, 6)
      : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}

function quartileCell(quartiles: Summary['quartiles']): string {
  if (!quartiles) return UNKNOWN;
  const range = quartiles[2] - quartiles[0];
  const [first, median, third] = quartiles.map((value) => {
    const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(range)) + 3;
    return figure(value, range > 0 ? Math.min(Math.max(digits, 3), 13) : 13);
  });
  return `${median} [${first}, ${third}]`;
}

function linesOf(variable: Described, sizes: readonly number[], hasQuartiles: boolean): string[][] {
  const name = variable.label ?? variable.name;
  if (variable.type === 'categorical') {
    const cell = (count: number | null, column: number, shares?: (number | null)[]): string => {
      if (count === null) return WITHHELD;
      if (!shares) return `${whole(count)} (${((100 * count) / (sizes[column] || 1)).toFixed(1)})`;
      const share = shares[column];
      return `${whole(count)} (${share === null ? UNKNOWN : (100 * share).toFixed(1)})`;
    };
    return [
      [`${name}, n (%)`, ...sizes.map(() => '')],
      ...variable.levels.map(({ level, counts, shares }) => [
        INDENT + level,
        ...counts.map((count, column) => cell(count, column, shares)),
      ]),
    ];
  }
  const { summaries } = variable;
  const write = writerFor(summaries[0]?.deviation ?? 0);
  const cells = (cell: (summary: Summary) => string): string[] =>
    summaries.map((summary) => (summary ? cell(summary) : WITHHELD));
  return [
    [
      `${name}, mean (SD)`,
      ...cells(
        ({ mean, deviation }) => `${write(mean)} (${deviation === null ? UNKNOWN : write(deviation)})`,
      ),
    ],
    ...(hasQuartiles
      ? [[`${INDENT}median [quartiles]`, ...cells(({ quartiles }) => quartileCell(quartiles))]]
      : []),
  ];
}

/** How many rows there were, and what became of them. */
export function rowFlow({
  rows: { read, dropped, heldOut, used, events },
  minimum,
  hasWeights,
}: Description): string {
  const few = (count: number | null): string => (count === null ? `fewer than ${minimum}` : whole(count));
  const parts = [
    read !== null && `${whole(read)} read`,
    `${few(dropped)} dropped for a missing cell${hasWeights ? ' or a weight of 0' : ''}`,
    heldOut !== undefined && `${few(heldOut)} held out`,
    `${whole(used)} used${typeof events === 'number' ? `, with ${counted(events, 'event')}` : ''}`,
  ];
  return `Rows: ${parts.filter(Boolean).join(', ')}.`;
}

/** @param isOwnAnalysis whether a plan tells of the flow of rows, and a missing cell drops no row */
export function tableOneGrid(description: Description, isOwnAnalysis: boolean): Grid {
  const { minimum, rows, groups, variables, omitted, by, weights } = description;
  const columns = [{ label: 'Overall', rows: rows.used }, ...(groups ?? [])];
  const sizes = columns.map((column) => column.rows);
  const extras: Record<string, (variable: Described) => string> = {
    ...(columns.length > 2 && { SMD: ({ difference }) => difference?.toFixed(2) ?? UNKNOWN }),
    ...(variables.some(({ missing }) => missing !== 0) && { Missing: ({ missing }) => whole(missing) }),
  };
  const blanks = Object.keys(extras).map(() => '');
  const body = variables.flatMap((variable) => {
    const [first, ...rest] = linesOf(variable, sizes, !weights);
    return [
      [...first, ...Object.values(extras).map((cell) => cell(variable))],
      ...rest.map((line) => [...line, ...blanks]),
    ];
  });
  const summaries = variables.flatMap((each) => (each.type === 'numeric' && !weights ? each.summaries : []));
  const notes = [
    !isOwnAnalysis && rowFlow(description),
    description.hasWeights && 'The table is unweighted.',
    weights &&
      `Means, deviations, percentages and differences are weighted by "${weights}". Counts are of rows.`,
    groups === null &&
      `${by === undefined ? 'An outcome' : `A level of "${by}"`} has fewer than ${minimum} rows, so the table is not split.`,
    summaries.length > 0 && 'Quartiles are approximate, to a tenth of the interquartile range at worst.',
    summaries.some((summary) => summary?.quartiles === null) &&
      'They are left out where the rows are too few for that.',
    'SMD' in extras &&
      `SMD is the absolute standardised difference${columns.length > 3 ? ', averaged over pairs of groups' : ''}.`,
    'Missing' in extras &&
      (isOwnAnalysis
        ? 'Means and quartiles are of the rows that have the cell, and percentages of all rows.'
        : 'Missing cells are counted among the rows read.'),
    body.some((line) => line.includes(WITHHELD, 1)) &&
      `${WITHHELD} Withheld: it may rest on fewer than ${minimum} rows, or give away a figure that does.`,
    omitted > 0 && `Not described: ${counted(omitted, 'further column')}.`,
  ];
  return {
    title: 'Table 1',
    rows: [
      ['Characteristic', ...columns.map(({ label }) => label), ...Object.keys(extras)],
      ['Rows', ...sizes.map(whole), ...blanks],
      ...body,
    ],
    note: notes.filter(Boolean).join(' '),
  };
}

/** Of the rows that a model was fitted to. */
export const tableOne = (description: Description): Grid => tableOneGrid(description, false);
