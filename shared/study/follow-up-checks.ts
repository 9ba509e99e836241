// What a site can see by itself of a time or an outcome that is not what the study takes it for.
import { arePacked } from '#shared/data/dates/packed.ts';
import type { Table } from '#shared/data/table.ts';
import type { Notice } from '#shared/errors.ts';
import { counted, listed } from '#shared/wording.ts';
import type { Binding } from './bind.ts';
import { columnFinder } from './columns.ts';
import { eventAmong, isEvent, isUnknown } from './event-words.ts';
import { allRows, categoriesOf, distinctLevels, isNumeral, sortLevels } from './levels.ts';
import { cuesOf, outcomeOf, outcomeWords } from './outcome.ts';
import type { Study } from './study.ts';
import { isPositiveIn, misspeltPositives } from './target-checks.ts';

const FEWEST_TIMES = 5;

/** Durations come near 0 for their spread, and the days since 1900, 1960 or 1970 do not. Nor do Unix times. */
function areDates(times: readonly number[]): boolean {
  const [least, most] = [times.reduce((a, b) => Math.min(a, b)), times.reduce((a, b) => Math.max(a, b))];
  const isNarrow = least > 2 * (most - least);
  const isDays = least > 10_000 && most < 60_000;
  return arePacked(times) || (isNarrow && (isDays || least > 5e8));
}

function datesAsTimes({ target }: Study, { times, usable }: Binding, file: string): Notice[] {
  if (!times || usable.length < FEWEST_TIMES) return [];
  const own = Array.from(usable, (row) => times[row]);
  if (!areDates(own)) return [];
  const message = `The times "${target}" in ${file} look like dates that are kept as numbers, such as ${own[0]}. A time to an event runs from each row’s start, as in Surv(exit - entry, status), with both read as dates.`;
  return [{ message, remedies: [{ setting: 'formula' }] }];
}

/** Many registries leave the time or the status empty until there is an event. */
function lostCensoring(table: Table, study: Study, { times, usable }: Binding, file: string): Notice[] {
  if (!times || usable.length === table.rows) return [];
  const { levels, codes } = categoriesOf(columnFinder(table)(outcomeOf(study)), allRows(table.rows));
  const reading = levels.length === 2 && eventAmong(sortLevels(levels), cuesOf(study));
  const areEvents = levels.map((level) => {
    if (study.positive.length > 0) return isPositiveIn(study, level);
    return reading && 'event' in reading ? level === reading.event : isEvent(level, cuesOf(study));
  });
  const kept = usable.filter((row) => !areEvents[codes[row]]).length;
  const isLost = (row: number): boolean =>
    codes[row] < 0 ? kept === 0 : !areEvents[codes[row]] && Number.isNaN(times[row]);
  const lost = allRows(table.rows).filter(isLost).length;
  if (lost <= kept || lost < 2) return [];
  const remaining =
    kept === 0
      ? 'No row that is left is censored, so only events remain'
      : 'Most censored rows are thus lost';
  const message = `${counted(lost, 'row')} of ${file} without an event lack "${study.target}" or "${study.event}", and are dropped. ${remaining}, which biases the model. Give every censored row its status, and the time at which it was last seen.`;
  return [{ message }];
}

/** The words that count as 0 though nobody listed them, where there are several. */
export function unlistedValues(study: Study, bindings: readonly Binding[]): Notice[] {
  const others = bindings.flatMap((binding) => {
    const misspelt = misspeltPositives(study, binding);
    const levels = binding.target.type === 'numeric' ? [] : binding.target.levels;
    return levels.filter((level) => !isPositiveIn(study, level) && !misspelt.has(level));
  });
  const words = distinctLevels(others).filter((level) => !isNumeral(level));
  const unknown = words.filter(isUnknown);
  if (study.positive.length === 0 || words.length < 2 || !(study.event || unknown.length > 0)) return [];
  const message = `In the ${outcomeWords(study)}, ${listed(words)} all count as ${study.event ? 'censored' : '0'}. List any that is an event as positive, and make any that means unknown a missing value.`;
  const mapping = unknown.map((value): [string, string] => [value, '']);
  return [
    {
      message,
      remedies: [
        { setting: 'positive' },
        ...(unknown.length > 0 ? [{ reading: 'recode' as const, column: outcomeOf(study), mapping }] : []),
      ],
    },
  ];
}

export const followUpFaults = (
  table: Table,
  study: Study,
  binding: Binding,
  file = 'your file',
): Notice[] => [...datesAsTimes(study, binding, file), ...lostCensoring(table, study, binding, file)];
