// A plan as the sites agree to it. Each analysis's own options are checked by its kind, which this layer does not know.
import * as v from 'valibot';
import { cohortSchema, NO_STEPS } from '#shared/cohort/cohort.ts';
import { InputError } from '#shared/errors.ts';
import { textSchema } from '#shared/schemas.ts';
import { OPTIONS } from '#shared/study/options.ts';
import { parseStudy, type Study } from '#shared/study/study.ts';

export const MAX_ANALYSES = 100;
export const MAX_ANALYSIS_NAME = 80;
const MAX_WHERE = 4_000;
export const REGRESSION = 'regression';

const entrySchema = v.object({
  name: v.pipe(
    v.string('must be text'),
    v.trim(),
    v.nonEmpty('must not be empty'),
    v.maxLength(MAX_ANALYSIS_NAME, `must be at most ${MAX_ANALYSIS_NAME} characters`),
    v.notValue('__proto__', 'cannot be this'),
  ),
  kind: v.optional(textSchema(40), REGRESSION),
  /** Narrows the cohort for this analysis alone. */
  where: v.optional(
    v.nullable(
      v.pipe(v.string('must be text'), v.maxLength(MAX_WHERE, `must be at most ${MAX_WHERE} characters`)),
    ),
    null,
  ),
  spec: v.unknown(),
});

export const planSchema = v.object({
  format: v.optional(v.literal(1, 'is from a later version of p2d2: please update'), 1),
  title: v.optional(v.pipe(v.string('must be text'), v.maxLength(300, 'must be at most 300 characters'))),
  ...cohortSchema.entries,
  /** Keeps only the rows that are complete for every analysis. */
  sameRows: v.optional(v.boolean('must be true or false'), false),
  minCount: OPTIONS.minCount.schema,
  /** For the whole plan. Its analyses share it. */
  privacy: OPTIONS.privacy.schema,
  dropSilentPeers: OPTIONS.dropSilentPeers.schema,
  /** Draws a random topology. */
  seed: OPTIONS.seed.schema,
  analyses: v.pipe(
    v.array(entrySchema, 'must be a list'),
    v.minLength(1, 'must list at least one analysis'),
    v.maxLength(MAX_ANALYSES, `must list at most ${MAX_ANALYSES}`),
  ),
});

/** Which rows count, and the analyses to make of them. Every site consents to the same plan. */
export type Plan = v.InferOutput<typeof planSchema>;
export type Entry = Plan['analyses'][number];
/** What holds alike for all analyses of a plan. */
export type Safeguards = Pick<Plan, 'minCount' | 'privacy' | 'dropSilentPeers'>;

export function parsePlan(input: unknown): Plan {
  const parsed = v.safeParse(planSchema, input, { abortEarly: true });
  if (!parsed.success) {
    const [issue] = parsed.issues;
    const path = v.getDotPath(issue);
    throw new InputError(
      path ? `The plan’s ${path}: ${issue.message.slice(0, 200)}.` : 'This is not a plan.',
    );
  }
  const plan = parsed.output;
  const names = plan.analyses.map(({ name }) => name);
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice !== undefined)
    throw new InputError(`Two analyses are named "${twice}". Give each a name of its own.`);
  return plan;
}

/** A study is a plan of one regression. */
export function planOf(study: Study): Plan {
  const { minCount, privacy, dropSilentPeers, seed } = study;
  const analyses = [{ name: 'model', kind: REGRESSION, where: null, spec: study }];
  return { format: 1, ...NO_STEPS, sameRows: false, minCount, privacy, dropSilentPeers, seed, analyses };
}

/** Whether the plan computes or chooses anything before its analyses begin. */
export const hasSteps = ({ derive, include, sameRows, analyses }: Plan): boolean =>
  derive.length + include.length > 0 ||
  (sameRows && analyses.length > 1) ||
  analyses.some(({ where }) => where !== null);

export const isOneStudy = (plan: Plan): boolean =>
  plan.analyses.length === 1 && plan.analyses[0].kind === REGRESSION && !hasSteps(plan);

/** The study, if the plan is no more than that. */
export function onlyStudy(plan: Plan): Study | undefined {
  const { minCount, privacy, dropSilentPeers, analyses } = plan;
  return isOneStudy(plan)
    ? parseStudy({ ...Object(analyses[0].spec), minCount, privacy, dropSilentPeers })
    : undefined;
}
