// A ledger as text, a line of JSON for each entry: the file that `join` keeps, and that the page saves and loads.
import * as v from 'valibot';
import { InputError } from '#shared/errors.ts';
import { entrySchema, type Entry } from './ledger.ts';

/** Only a line with standing limits has it: a reader of version 1 must refuse them, and not pass over them. */
const VERSION = 2;

export const UNREADABLE_LEDGER = 'Its limits and privacy budget could not be read.';

const versionedSchema = v.pipe(v.string(), v.parseJson(), v.looseObject({ version: v.number() }));

export const lineOf = (entry: Entry): string =>
  JSON.stringify({ version: entry.standing ? VERSION : 1, ...entry });

/** @param name of the file, for messages */
export function parseLedger(text: string, name: string): Entry[] {
  return text.split('\n').flatMap((line, index) => {
    if (line.trim() === '') return [];
    const refusal = (words: string): InputError =>
      new InputError(`${name}, line ${index + 1} ${words}`, UNREADABLE_LEDGER);
    const parsed = v.safeParse(versionedSchema, line.trim());
    if (parsed.success && parsed.output.version > VERSION)
      throw refusal('was written by a later version of p2d2: please update.');
    const entry = v.safeParse(entrySchema, parsed.output);
    if (parsed.success && entry.success) return [entry.output];
    throw refusal('is damaged, so the limits and the budget cannot be known. Mend or remove the line.');
  });
}
