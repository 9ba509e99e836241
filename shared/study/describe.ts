import { computedTarget, fullFormula } from './formula.ts';
import { OPTION_LIST } from './options.ts';
import type { Study } from './study.ts';

/** A study in plain words, line by line. */
export function describeStudy(study: Study): { label: string; value: string }[] {
  const said = { ...study, formula: study.formula || study.inline ? fullFormula(study) : null };
  const others = { ...study, computed: computedTarget(study.formula) };
  return [...new Set(OPTION_LIST.map(([, { line }]) => line))].flatMap((label) => {
    const options = OPTION_LIST.filter(([, { line }]) => line === label);
    const parts = options.map(([name, { says }]) => says?.(said[name], others)).filter(Boolean);
    const value = parts.join(label === 'Rows' ? '; ' : ', ') || (label === 'Penalty' && 'None');
    return value ? [{ label, value }] : [];
  });
}

const LONGEST = 600;

/** The first entries of a line that lists very many. Consent needs the whole line. */
export function abridged(value: string, longest: number = LONGEST): string {
  if (value.length <= longest) return value;
  const cut = value.lastIndexOf(', ', longest);
  return `${value.slice(0, cut > 0 ? cut : longest)}, …`;
}
