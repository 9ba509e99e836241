// Where a coordinator's columns come from, other than the sites: a file of headers, a codebook, or a complete plan.
import * as v from 'valibot';
import { declaredSchema, mergedDeclarations, type Declaration } from '#shared/data/declared.ts';
import { readTable, type Source } from '#shared/data/read.ts';
import { cellText, matchKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { parsePlan, planOf, type Plan } from '#shared/plan/plan.ts';
import type { Codebook } from '#shared/study/codebook.ts';
import { isNumeral } from '#shared/study/levels.ts';
import { hasClasses } from '#shared/study/options.ts';
import { openStudy } from '#shared/study/saved.ts';
import { planFileOf, readPlanFile } from './plan-file.ts';
import { fileColumns, studiesOf } from './review.ts';

const MOST_BYTES = 10e6;

function declaredBy({ column: name, levels, partial, range }: Codebook[number]): Declaration {
  if (!levels) return { name, type: 'numeric', range };
  const isPair = levels.length === 2 && !partial;
  const type = isPair ? (levels.every(isNumeral) ? 'binary' : 'binary text') : 'text';
  return { name, type, ...(!partial && { levels }) };
}

/** The columns on which a plan's file is drafted into that same plan. */
export function declaredIn(plan: Plan): Declaration[] {
  const studies = studiesOf(plan);
  const grouped = planFileOf(plan).analyses.flatMap(({ kind, categorical }) =>
    kind ? ((categorical as string[] | undefined) ?? []) : [],
  );
  const features = studies.flatMap((study) => study.features);
  const typeOf = (name: string): Declaration['type'] => {
    const isIt = (other: string): boolean => matchKey(other) === matchKey(name);
    const feature = features.find((each) => isIt(each.name) && each.type !== 'categorical');
    const read = feature ?? plan.types.find((each) => isIt(each.name));
    const isText = read ? read.type === 'text' : grouped.some(isIt);
    const outcome = studies.find(({ target }) => isIt(target));
    if (!outcome) return isText ? 'text' : 'numeric';
    if (!hasClasses(outcome) || outcome.event) return 'numeric';
    return isText ? 'binary text' : 'binary';
  };
  return fileColumns(plan).map((name) => ({ name, type: typeOf(name) }));
}

async function headersIn(source: Source, text: string): Promise<Declaration[]> {
  const [first] = text.split(/\r?\n|\r/).filter((line) => line.trim() !== '');
  // A reader wants a row below the header, and this one shows it the delimiter too.
  const twice = /^PK/.test(text) ? source : new File([`${first}\n${first}\n`], source.name);
  const { table } = await readTable(twice, twice === source ? {} : { header: false });
  const names = table.columns.map((column) => (twice === source ? column.name : cellText(column, 0)));
  return mergedDeclarations([names.flatMap((name) => (name ? { name } : []))]);
}

/** A plan that a person wrote does not say what its columns hold, so it gives none. */
export async function readDeclarations(file: File): Promise<{ columns: Declaration[]; plan?: unknown }> {
  if (file.size > MOST_BYTES) throw new InputError(`${file.name} is too large to be a list of columns.`);
  const text = (await file.text()).replace(/^\ufeff/, '');
  if (text.trim() === '') throw new InputError(`${file.name} is empty.`);
  if (!/^\s*[[{]/.test(text)) return { columns: await headersIn(file, text) };
  const plan = readPlanFile(text, file.name);
  const saved = JSON.parse(text);
  if ('results' in saved) return { columns: declaredIn(parsePlan(saved.plan)), plan };
  if ('analyses' in saved) return { columns: [], plan };
  if ('target' in saved || 'study' in saved)
    return { columns: declaredIn(planOf(openStudy(text, file.name))), plan };
  const entries = Array.isArray(saved) ? saved : saved.codebook;
  const named =
    Array.isArray(entries) && entries.map((entry) => ({ ...entry, name: entry?.column, type: undefined }));
  if (!v.is(declaredSchema, named))
    throw new InputError(
      `${file.name} is no codebook. One is a list such as [{ "column": "sex", "levels": ["F", "M"] }, { "column": "age", "range": [18, 90] }].`,
    );
  return { columns: mergedDeclarations([(entries as Codebook).map(declaredBy)]) };
}
