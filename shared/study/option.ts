import * as v from 'valibot';
import type { FamilyName } from '#shared/families/index.ts';

export const MAX_NAME_LENGTH = 500;
export const name = v.pipe(v.string(), v.maxLength(MAX_NAME_LENGTH));

/** Numbers, or as they were typed. They come out in order. */
export const timesSchema = v.pipe(
  v.array(
    v.pipe(
      v.union([v.number(), v.string()]),
      v.transform(Number),
      v.check((time) => time > 0 && time < 1e12, 'must be a time above 0'),
    ),
  ),
  v.maxLength(20),
  v.transform((times) => [...new Set(times)].sort((a, b) => a - b)),
);

/** A heading in the form and in the help, and by default the line of the description. */
export const SECTIONS = ['Model', 'Penalty', 'Rows', 'Method', 'Privacy'] as const;

/** What one option may read of the others. `Study` cannot serve, since it is inferred from them. */
export interface Others {
  loss: FamilyName;
  /** The formula's left side, where that is a function of the target. */
  computed?: string;
  method?: string;
  missing?: string;
  mu?: number | null;
  alpha?: number | null;
  upper?: number | null;
  openEnded?: boolean;
  crossValidation?: object | null;
  privacy?: object | null;
}

interface Details<Value> {
  /** Each flag of `fit`, with its help. The placeholder says how it is read: `<x>` as a number, `<a,b>` as a list. */
  flags?: Record<string, string>;
  /** The words that peers consent to, if this value needs any. */
  says?(value: Value, study: Others): string | false | null | undefined;
  line?: string;
  /** Otherwise it stands under Advanced. */
  firstScreen?: boolean;
  hint?(study: Others): string;
  /** What an empty field means, if the default does not say. */
  empty?(study: Others): string;
  /** Values to choose from, with their words. */
  choices?(value: Value): [Value, string][];
  /** Where it does not apply, the form hides it and takes its default. */
  applies?(study: Others): boolean;
  /** While that is on, the form disables it and takes its default. */
  lockedBy?: 'crossValidation' | 'privacy';
}

export interface Option<Schema extends v.GenericSchema = v.GenericSchema> extends Details<
  v.InferOutput<Schema>
> {
  /** The form has a generic control for each kind but `custom`. */
  kind: 'switch' | 'number' | 'choice' | 'column' | 'feature' | 'list' | 'custom';
  section: (typeof SECTIONS)[number];
  label: string;
  schema: Schema;
  /** The name of its first flag, such as `--l1`. */
  flag?: string;
  line: string;
}

export function option<Schema extends v.GenericSchema>(
  kind: Option['kind'],
  section: Option['section'],
  label: string,
  schema: Schema,
  details: Details<v.InferOutput<Schema>> = {},
): Option<Schema> {
  const flag = Object.keys(details.flags ?? {})[0]?.split(' ')[0];
  return { kind, section, label, schema, flag, line: section, ...details };
}

export const defaultOf = ({ schema }: Option): unknown => v.getDefault(schema);

export const isInForce = ({ applies, lockedBy }: Option, study: Others): boolean =>
  (applies?.(study) ?? true) && !(lockedBy && study[lockedBy]);
