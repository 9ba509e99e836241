// An analysis's first exchange: the union of the sites' levels, and where to start. No mask covers it.
import * as v from 'valibot';
import { levelKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import type { Reducer } from '#shared/network/reducer.ts';
import { FrameError, jsonBytes, readJson } from '#shared/protocol/frame.ts';
import { finite, textSchema, upTo } from '#shared/schemas.ts';
import { byCodePoint, sortLevels } from '#shared/study/levels.ts';
import { MAX_CLASSES, MAX_LEVELS, MAX_NAME_LENGTH, MAX_TERMS } from '#shared/study/study.ts';
import type { Release } from './release.ts';

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

const levelSchema = v.object({
  text: textSchema(MAX_NAME_LENGTH),
  /** Whether this is the first peer's spelling, which wins. */
  first: v.boolean(),
  /** Whether sites spell it differently. */
  varied: v.boolean(),
});

const gatheredSchema = v.object({
  levels: v.array(upTo(MAX_LEVELS, levelSchema)),
  highestIndex: v.pipe(count, v.maxValue(MAX_TERMS)),
  start: v.nullable(
    v.object({
      epoch: count,
      terms: upTo(MAX_TERMS, textSchema(2 * MAX_NAME_LENGTH + 1)),
      /** One for each class, or a single one with no name. */
      blocks: upTo(
        MAX_CLASSES,
        v.object({
          name: v.optional(textSchema(MAX_NAME_LENGTH)),
          intercept: finite,
          coefficients: upTo(MAX_TERMS, finite),
        }),
      ),
    }),
  ),
});
type Level = v.InferOutput<typeof levelSchema>;
/** The offers of some agents, merged. */
type Gathered = v.InferOutput<typeof gatheredSchema>;

/** A model that all agents of an epoch held, in the columns' own units: where the next epoch starts. */
export type Checkpoint = NonNullable<Gathered['start']>;

export interface Offer {
  /** The levels that this site names in each column, and the release under which it may. */
  columns: { name: string; levels: readonly string[]; release: Release }[];
  highestIndex?: number;
  start?: Checkpoint;
}

export interface Agreed {
  /** By column, in order. */
  levels: string[][];
  highestIndex: number;
  start?: Checkpoint;
}

export async function agreeOnLevels(
  reducer: Reducer,
  isFirst: boolean,
  topic: string,
  own: Offer,
): Promise<Agreed> {
  const { columns, highestIndex = 0, start = null } = own;
  // Sorted, or their order would tell of the order of rows.
  const levels = columns.map((column) =>
    sortLevels(column.levels).map((text) => ({ text, first: isFirst, varied: false })),
  );
  const agreed = await reducer.reduce<Gathered>(
    { levels, highestIndex, start },
    {
      topic,
      up: 'offer',
      down: 'agreed',
      merge: (held, arrived) => ({
        levels: held.levels.map((some, at) => unite(columns[at].name, [...some, ...arrived.levels[at]])),
        highestIndex: Math.max(held.highestIndex, arrived.highestIndex),
        start: newer(held.start, arrived.start),
      }),
      write: jsonBytes,
      read(payload) {
        const arrived = readJson(payload, gatheredSchema);
        const isRagged = arrived.start?.blocks.some(
          ({ coefficients }) => coefficients.length !== arrived.start?.terms.length,
        );
        if (arrived.levels.length !== columns.length || isRagged) throw new FrameError('a malformed offer');
        return arrived;
      },
      show: (value) => [value],
    },
  );
  return {
    levels: agreed.levels.map((some) =>
      sortLevels(
        some.map(({ text }) => text),
        some.some(({ varied }) => varied),
      ),
    ),
    highestIndex: agreed.highestIndex,
    start: agreed.start ?? undefined,
  };
}

function unite(column: string, levels: readonly Level[]): Level[] {
  const united = new Map<string, Level>();
  for (const level of levels) {
    const other = united.get(levelKey(level.text)) ?? level;
    const winner =
      (Number(other.first) - Number(level.first) || byCodePoint(level.text, other.text)) < 0 ? level : other;
    united.set(levelKey(level.text), {
      ...winner,
      varied: level.varied || other.varied || level.text !== other.text,
    });
  }
  if (united.size > MAX_LEVELS) {
    throw new InputError(
      `Column "${column}" has over ${MAX_LEVELS} levels across the sites. Leave it out, or group its values.`,
    );
  }
  return [...united.values()].sort((a, b) => byCodePoint(a.text, b.text));
}

/** Any rule would do for two of one epoch, so long as all agents pick the same. */
function newer(a: Gathered['start'], b: Gathered['start']): Gathered['start'] {
  if (!a || !b) return a ?? b;
  const [first, second] = [a, b].map((start) =>
    JSON.stringify([
      start.blocks.map(({ name, intercept, coefficients }) => [name, intercept, coefficients]),
      start.terms,
    ]),
  );
  return (a.epoch - b.epoch || byCodePoint(first, second)) >= 0 ? a : b;
}
