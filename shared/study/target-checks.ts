import { levelKey, type Table } from '#shared/data/table.ts';
import { InputError, type Notice, type Remedy } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { counted, listed } from '#shared/wording.ts';
import type { Binding } from './bind.ts';
import { censusOf, countsOf, departureNotice, departuresOf, type Counts } from './codings.ts';
import { columnFinder } from './columns.ts';
import { areBothDeath, eventAmong, namesCensoring, type Reading } from './event-words.ts';
import { allRows, sortLevels } from './levels.ts';
import { CODE_PAIRS, suggestMapping } from './spellings.ts';
import type { Study } from './study.ts';
import { cuesOf, outcomeOf, outcomeWords } from './outcome.ts';

/** How surveys write "unknown", "refused" and "not asked". */
const UNKNOWN_CODE = /^(-\d+|9*[789]|77+|88+)$/;
const MOST_VALUES = 5;
/** Shares of the rows: the most that such codes take, and the most that any other slip does. */
const MOST_UNKNOWN = 0.25;
const MOST_SLIPS = 0.02;

export const isPositiveIn = ({ positive }: Study, value: string): boolean =>
  positive.some((listedValue) => levelKey(listedValue) === levelKey(value));

type Named = Parameters<typeof cuesOf>[0];

/** Of an outcome's two values, in order. Throws where they or the column's name say two things. */
export function eventIn(study: Named, values: readonly string[]): Extract<Reading, { event: string }> {
  const reading = eventAmong(values, cuesOf(study));
  if ('event' in reading) return reading;
  throw InputError.remedied(
    `The ${outcomeWords(study)} has ${listed(values)}, ${reading.conflict}. Say which counts as positive: the event.`,
    ...values.map((value): Remedy => ({ setting: 'positive', value })),
  );
}

/** @param classes all the outcome's values, in order */
export function guessedEvent(study: Named, classes: readonly string[]): Notice[] {
  if (classes.length !== 2) return [];
  const [name, { event, other, isGuess }] = [outcomeOf(study), eventIn(study, classes)];
  const remedies: Remedy[] = [{ setting: 'positive', value: other }];
  if (namesCensoring(cuesOf(study)))
    return [
      {
        message: `By its name, "${name}" marks the censored rows, so "${event}" counts as the event.`,
        remedies,
      },
    ];
  // R takes the second in order, so whoever compares with it should know.
  if (event !== classes[1] && !isGuess)
    return [
      { message: `By their meaning, "${event}" is the event in "${name}", and "${other}" is not.`, remedies },
    ];
  if (!isGuess) return [];
  const effect = study.event
    ? 'the model is one of the time to censoring, and is wrong'
    : 'every sign is reversed';
  const message = `"${event}" counts as the event in "${name}", since it sorts after "${other}". If "${other}" is the event, ${effect}.`;
  return [{ message, remedies }];
}

/** The few values beside a pair of codes such as 0/1, if they take no more than a share of the rows. */
function straysOf(counts: Counts, share: number): string[] {
  const rowsOf = (values: string[]): number => values.reduce((sum, x) => sum + (counts.get(x) ?? 0), 0);
  const values = [...counts.keys()];
  const [pair] = CODE_PAIRS.filter((codes) => codes.every((code) => counts.has(code))).sort(
    (a, b) => rowsOf(b) - rowsOf(a),
  );
  const strays = pair && values.length <= MOST_VALUES ? values.filter((x) => !pair.includes(x)) : [];
  return rowsOf(strays) <= Math.max(1, share * rowsOf(values)) ? sortLevels(strays) : [];
}

function unknownCodesOf(counts: Counts): string[] {
  const strays = straysOf(counts, MOST_UNKNOWN);
  return strays.every((value) => UNKNOWN_CODE.test(value)) ? strays : [];
}

const asMissing = (column: string, values: string[], file?: string): Remedy => ({
  reading: 'recode',
  column,
  mapping: values.map((value) => [value, '']),
  file,
});

/** Before a target is taken for a quantity only because it has over two values: refuses one that is a yes or no. */
export function checkGuessOfNumbers(tables: readonly Table[], target: string): Notice[] {
  const sites = tables.flatMap((table) => {
    const column = columnFinder(table)(target);
    const rows = allRows(table.rows);
    const counts = column.type === 'numeric' && countsOf(column, rows, MOST_VALUES);
    return counts ? { file: table.name, counts, census: censusOf(column, rows, []) } : [];
  });
  if (sites.length < tables.length) return [];

  const departures = departuresOf(sites.map(({ census }) => census));
  for (const [i, departure] of departures.entries()) {
    if (!departure) continue;
    const others = sites.find(({ counts }) => departure.expected.every((x) => counts.has(x)))?.file ?? '';
    const { message, remedies = [] } = departureNotice(target, departure, { file: sites[i].file, others });
    throw InputError.remedied(message, ...remedies, { setting: 'loss', value: 'squared' });
  }

  const pooled: Counts = new Map();
  for (const { counts } of sites) for (const [x, rows] of counts) pooled.set(x, rows + (pooled.get(x) ?? 0));
  const unknown = unknownCodesOf(pooled);
  const strays = unknown.length > 0 ? unknown : straysOf(pooled, MOST_SLIPS);
  if (strays.length === 0) return [];
  const files = sites.filter(({ counts }) => strays.some((x) => counts.has(x))).map(({ file }) => file);
  const rows = strays.reduce((sum, x) => sum + (pooled.get(x) ?? 0), 0);
  const message = `The target "${target}" has two values but for ${listed(strays)} in ${counted(rows, 'row')} of ${files.join(', ')}, which makes the fit linear and not logistic. Make that a missing value, or choose the loss.`;
  const remedies: Remedy[] = [asMissing(target, strays), { setting: 'loss', value: 'squared' }];
  if (unknown.length > 0)
    throw new InputError(message, `The target "${target}" has a stray value.`, remedies);
  return [{ message, remedies }];
}

/** A shard's values that count as 0 and look like a positive one, as Y does beside Yes, or Died beside Dead. */
export function misspeltPositives(study: Study, { target }: Binding): Map<string, string> {
  if (target.type === 'numeric') return new Map();
  const matches = study.positive.flatMap((value) => [
    ...suggestMapping(target.levels, [value]),
    ...target.levels.flatMap((level): [string, string][] =>
      areBothDeath(level, value) ? [[level, value]] : [],
    ),
  ]);
  return new Map(matches.filter(([from]) => !isPositiveIn(study, from)));
}

export function misspeltNotice(study: Study, mapping: Map<string, string>, file?: string): Notice {
  const [own, meant] = [[...mapping.keys()], [...new Set(mapping.values())]];
  return {
    message: `The ${outcomeWords(study)} has ${listed(own)} in ${file ?? 'your file'}, which would count as 0, since the study's positive value is ${listed(meant)}. Recode it, or list it as positive too.`,
    remedies: [{ reading: 'recode', column: outcomeOf(study), mapping: [...mapping], file }],
  };
}

/** A code such as 9 beside 0 and 1, which a study takes at face value. */
export function unknownCodeNotices(study: Study, { target, usable }: Binding, file?: string): Notice[] {
  const { takesExposure, perClass, ordered } = FAMILIES[study.loss];
  const counts = takesExposure || perClass || ordered ? undefined : countsOf(target, usable, MOST_VALUES);
  const codes = counts ? unknownCodesOf(counts).filter((code) => !isPositiveIn(study, code)) : [];
  if (codes.length === 0) return [];
  return [
    {
      message: `The ${outcomeWords(study)} has two values but for ${listed(codes)} in ${file ?? 'your file'}, which counts as ${target.type === 'numeric' ? 'that number' : '0'}. If it means unknown, make it a missing value.`,
      remedies: [asMissing(outcomeOf(study), codes, file)],
    },
  ];
}
