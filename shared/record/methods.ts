// One methods section for a whole plan.
import type { PlanRecord } from '#shared/plan/record.ts';
import { counted, present } from '#shared/wording.ts';
import type { Chapter } from './presenter.ts';

const inWords = (parts: readonly string[]): string => new Intl.ListFormat('en-GB').format(parts);

function planWords({ plan, sites, date, version }: PlanRecord): string {
  const { derive, include, sameRows, privacy, analyses } = plan;
  return present([
    `The plan was run with p2d2 ${version} on ${date.slice(0, 10)}, on the rows of ${counted(sites.length, 'site')}, which were not pooled.`,
    derive.length > 0 &&
      `Each site derived ${inWords(derive.map(({ name, expression }) => `${name} = ${expression}`))}.`,
    include.length > 0 && `Rows were included if they met ${include.join(', and then ')}.`,
    sameRows && 'Only the rows that were complete for every analysis were kept.',
    privacy &&
      analyses.length > 1 &&
      `The analyses shared one privacy budget of ε = ${privacy.epsilon} and δ = ${privacy.delta}.`,
  ]).join(' ');
}

function sentencesOf({ analysis, result, where, error }: Chapter): string[] {
  if (error !== undefined) return ['It was planned, but gave no result.'];
  const [first, ...rest] = [analysis.methods(result)].flat();
  return present([first, where !== null && `It was restricted to the rows where ${where}.`, ...rest]);
}

function whoseWords(some: readonly Chapter[], done: readonly Chapter[]): string {
  if (some.length > 2) {
    const { analysis } = some[0];
    if (some.length === done.length) return 'Every analysis';
    if (done.every((chapter) => some.includes(chapter) === (chapter.analysis === analysis)))
      return `Every ${analysis.title.toLowerCase()}`;
  }
  return inWords(some.map(({ name }) => `"${name}"`));
}

/** A paragraph for the plan, one for each analysis, and one for each set of analyses that have sentences in common. */
export function planMethods(record: PlanRecord, chapters: readonly Chapter[]): string[] {
  const said = chapters.map(sentencesOf);
  const paragraphs = new Map(
    said.map(([first], at) => [String(at), { some: [chapters[at]], sentences: [first] }]),
  );
  for (const sentence of new Set(said.flatMap((sentences) => sentences.slice(1)))) {
    const places = said.flatMap((sentences, at) => (sentences.includes(sentence, 1) ? at : []));
    const key = places.join();
    if (!paragraphs.has(key)) paragraphs.set(key, { some: places.map((at) => chapters[at]), sentences: [] });
    paragraphs.get(key)!.sentences.push(sentence);
  }
  // What analyses have in common follows the last of them.
  const lastOf = (some: Chapter[]): number => chapters.indexOf(some.at(-1)!);
  const done = chapters.filter(({ error }) => error === undefined);
  return [
    planWords(record),
    ...[...paragraphs.values()]
      .sort((a, b) => lastOf(a.some) - lastOf(b.some))
      .map(({ some, sentences }) => `${whoseWords(some, done)}: ${sentences.join(' ')}`),
  ];
}
