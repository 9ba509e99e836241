// One R script for a whole plan.
import { cohortInR, conditionInR } from '#shared/cohort/in-r.ts';
import type { Plan } from '#shared/plan/plan.ts';
import type { Chapter } from './presenter.ts';
import { POOLED_NOTE, rComment, rString, rVector } from './r-text.ts';

const isLibrary = (line: string): boolean => /^library\(\w+\)$/.test(line);

function linesOf(
  { name, where, analysis, spec, result, error }: Chapter,
  plan: Plan,
  all: readonly Chapter[],
): string[] {
  const heading = ['', `# ${rString(name)} ----`];
  if (error !== undefined) return [...heading, '# It gave no result.'];
  return [
    ...heading,
    'd <- cohort',
    ...(where === null ? [] : [conditionInR(where, plan)]),
    ...analysis
      .inR(spec, result, (wanted) => all.find((other) => other.name === wanted)?.result)
      .trimEnd()
      .split('\n'),
  ];
}

/** Drops a function of several lines that is already defined so. */
function definedOnce(code: string): string {
  const latest = new Map<string, string>();
  return code.replace(/^(\w+) <- function.*\n(?:(?: .*\n)+\}\n)?/gm, (definition, name: string) => {
    const isKnown = latest.get(name) === definition && definition.endsWith('\n}\n');
    latest.set(name, definition);
    return isKnown ? '' : definition;
  });
}

/** A column that an analysis computes for itself is not there yet, so those behind it stand in. */
function neededInputs({ analysis, spec }: Chapter): string[] {
  const [needs, columns] = [analysis.needs(spec), analysis.columns(spec)];
  return (analysis.inputs?.(spec) ?? needs).filter((name) => needs.includes(name) || !columns.includes(name));
}

export function planScript(plan: Plan, chapters: readonly Chapter[]): string {
  const needed = plan.sameRows ? chapters.flatMap(neededInputs) : [];
  const analyses = chapters.flatMap((chapter) => linesOf(chapter, plan, chapters));
  const lines = [
    rComment(POOLED_NOTE),
    ...new Set(analyses.filter(isLibrary)),
    'd <- pooled',
    ...cohortInR(plan),
    ...(needed.length > 0
      ? [`d <- d[complete.cases(d[${rVector([...new Set(needed)])}]), , drop = FALSE]`]
      : []),
    'cohort <- d',
    ...analyses.filter((line) => !isLibrary(line)),
  ];
  return definedOnce(`${lines.join('\n')}\n`);
}
