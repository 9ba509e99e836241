import * as v from 'valibot';
import { OPTION_LIST, type OPTIONS, type OptionName } from './options.ts';

type Schemas = { [Name in OptionName]: (typeof OPTIONS)[Name]['schema'] };

export const studySchema = v.object({
  // Later formats only add fields, so one type holds all. `studyJson` says which a file needs.
  format: v.pipe(
    v.optional(v.picklist([1, 2, 3], 'is from a later version of p2d2: please update'), 1),
    v.transform((): 1 => 1),
  ),
  ...(Object.fromEntries(OPTION_LIST.map(([name, { schema }]) => [name, schema])) as Schemas),
});

/** What is to be fitted, and how. Every peer consents to the same study. It is also the saved format. */
export type Study = v.InferOutput<typeof studySchema>;
export type StudyInput = v.InferInput<typeof studySchema>;
export type Feature = Study['features'][number];
