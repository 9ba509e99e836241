import * as v from 'valibot';

export const finite = v.pipe(v.number(), v.finite());
export const textSchema = (most: number): v.GenericSchema<string> => v.pipe(v.string(), v.maxLength(most));
/** So many bytes, as lowercase hexadecimal. */
export const hexSchema = (bytes: number): v.GenericSchema<string> =>
  v.pipe(v.string(), v.regex(new RegExp(`^[0-9a-f]{${2 * bytes}}$`)));
export const upTo = <I, O>(most: number, item: v.GenericSchema<I, O>): v.GenericSchema<I[], O[]> =>
  v.pipe(v.array(item), v.maxLength(most));
