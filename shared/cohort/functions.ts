// The functions that a formula lacks: a model's terms are numbers, and never see a missing cell.
import { cut } from '#shared/formula/cut.ts';
import { evaluate, numberAt, onlyArgument, type Builtin } from '#shared/formula/evaluate.ts';
import { FormulaError } from '#shared/formula/syntax.ts';

const isNa: Builtin = (call, scope) => {
  const value = evaluate(onlyArgument(call), scope);
  if (value.type === 'open') return { type: 'condition', at: () => 1 };
  if (value.type === 'text') return { type: 'condition', at: (row) => Number(!value.at(row)) };
  return { type: 'condition', at: (row) => Number(Number.isNaN(value.at(row))) };
};

/** The share of the first in both, as `glm` reads it. With no trial the row has no weight, and any share will do. */
const cbind: Builtin = (call, scope) => {
  if (call.args.length !== 2) throw new FormulaError('write cbind(events, others).', call);
  const [events, others] = call.args.map(({ value }) => numberAt(value, scope));
  return {
    type: 'number',
    at: (row) => (events(row) === 0 && others(row) === 0 ? 0 : events(row) / (events(row) + others(row))),
  };
};

export const cohortFunctions = new Map<string, Builtin>([
  ['is.na', isNa],
  ['cut', cut],
  ['cbind', cbind],
]);
