// The functions that a formula lacks: a model's terms are numbers, and never see a missing cell.
import { cut } from '#shared/formula/cut.ts';
import { evaluate, onlyArgument, type Builtin } from '#shared/formula/evaluate.ts';

const isNa: Builtin = (call, scope) => {
  const value = evaluate(onlyArgument(call), scope);
  if (value.type === 'open') return { type: 'condition', at: () => 1 };
  if (value.type === 'text') return { type: 'condition', at: (row) => Number(!value.at(row)) };
  return { type: 'condition', at: (row) => Number(Number.isNaN(value.at(row))) };
};

export const cohortFunctions = new Map<string, Builtin>([
  ['is.na', isNa],
  ['cut', cut],
]);
