// Which rows count, and the columns computed from them. The page loads this first, so it holds no more than the shape.
import * as v from 'valibot';
import { textSchema, upTo } from '#shared/schemas.ts';
import { MAX_NAME_LENGTH } from '#shared/study/option.ts';

export const MAX_DERIVED = 200;
export const MAX_STEPS = 100;
export const MAX_EXPRESSION_LENGTH = 4_000;
export const MAX_COLUMNS_READ = 2_000;

const name = textSchema(MAX_NAME_LENGTH);
const expression = textSchema(MAX_EXPRESSION_LENGTH);

export const cohortSchema = v.object({
  derive: upTo(MAX_DERIVED, v.object({ name, expression })),
  include: upTo(MAX_STEPS, expression),
  /** How every site reads each column of its file that an expression uses, whatever its own cells look like. */
  types: upTo(MAX_COLUMNS_READ, v.object({ name, type: v.picklist(['numeric', 'text']) })),
});

export type Cohort = v.InferOutput<typeof cohortSchema>;

export const NO_STEPS: Cohort = { derive: [], include: [], types: [] };
