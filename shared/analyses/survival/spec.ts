import * as v from 'valibot';
import { parseOptions } from '#shared/analyses/options.ts';
import { checkInline } from '#shared/cohort/inline.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILY_FOR_EVENTS } from '#shared/families/index.ts';
import { sidesOf } from '#shared/formula/formula.ts';
import { MAX_FORMULA_LENGTH, parseSyntax, quoting, type Syntax } from '#shared/formula/syntax.ts';
import { write } from '#shared/formula/write.ts';
import { upTo } from '#shared/schemas.ts';
import { namedIn } from '#shared/study/formula.ts';
import { name, timesSchema } from '#shared/study/option.ts';
import { isPositiveIn } from '#shared/study/target-checks.ts';
import { studySchema, type Study } from '#shared/study/study.ts';

const values = v.optional(upTo(100, v.pipe(v.union([name, v.number()]), v.transform(String))), () => []);

export const specSchema = v.object({
  formula: v.pipe(v.string(), v.maxLength(MAX_FORMULA_LENGTH)),
  times: v.optional(timesSchema, () => []),
  positive: values,
  competing: values,
});

export type CurvesSpec = v.InferOutput<typeof specSchema>;

/** The column or expression that makes the groups. */
function groupingIn(right: Syntax): Syntax | undefined {
  if (right.kind === 'number' && right.value === 1) return undefined;
  if (right.kind === 'call' && ['I', 'factor'].includes(right.name) && right.args.length === 1)
    return right.args[0].value;
  if (right.kind === 'dot' || (right.kind === 'operation' && '+*:/-'.includes(right.operator)))
    throw new InputError(
      'Survival curves go by one column, or by 1 for all rows. Derive a column that combines several.',
    );
  return right;
}

/** The spec as a study, by which its rows and its event are read as a Cox model's are. */
export function studyOf({ formula, positive }: CurvesSpec): Study {
  const { response, right } = quoting(formula, () => sidesOf(parseSyntax(formula)));
  const left = response && namedIn(`${write(response)} ~ 1`);
  if (!left?.event) throw new InputError('Survival curves need a formula such as Surv(time, status) ~ arm.');
  if (left.entry) throw new InputError('Survival curves take no entry times. A Cox model does.');
  const tree = groupingIn(right);
  const by = tree && (tree.kind === 'column' ? tree.name : write(tree));
  return parseOptions(studySchema, {
    target: left.target,
    event: left.event,
    loss: FAMILY_FOR_EVENTS,
    positive: left.positive ?? positive,
    features: by ? [{ name: by, type: 'categorical' }] : [],
    inline: [...left.inline, ...(by && tree.kind !== 'column' ? [by] : [])],
  });
}

export function parseSpec(input: unknown): CurvesSpec {
  const spec = parseOptions(specSchema, input);
  const study = studyOf(spec);
  checkInline(study);
  if (spec.competing.length > 0 && study.positive.length === 0)
    throw new InputError(
      'With competing events, say which value is the event, as in Surv(time, cause == 1).',
    );
  if (spec.competing.length > 0 && study.inline?.includes(study.event!))
    throw new InputError(
      'Competing events are values of a column, so the event must be too, as in Surv(time, cause == 1).',
    );
  const both = spec.competing.find((value) => isPositiveIn(study, value));
  if (both !== undefined) throw new InputError(`"${both}" cannot be both the event and a competing one.`);
  return spec;
}
