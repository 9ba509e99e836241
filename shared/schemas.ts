import * as v from 'valibot';

export const finite = v.pipe(v.number(), v.finite());
export const textSchema = (most: number): v.GenericSchema<string> => v.pipe(v.string(), v.maxLength(most));
export const upTo = <I, O>(most: number, item: v.GenericSchema<I, O>): v.GenericSchema<I[], O[]> =>
  v.pipe(v.array(item), v.maxLength(most));
