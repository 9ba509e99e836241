// The effect in each level of a column, from the model with their product.
import type { Lane } from '#shared/analyses/analysis.ts';
import { levelKey, type Table } from '#shared/data/table.ts';
import { groupsOf } from '#shared/design/term-groups.ts';
import { InputError } from '#shared/errors.ts';
import { writeName } from '#shared/formula/write.ts';
import type { Model } from '#shared/model/model.ts';
import { countsShare } from '#shared/network/shares.ts';
import { ROW_COUNTS } from '#shared/release/declared/opening.ts';
import { bindShard } from '#shared/study/bind.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { parseStudy, type Study } from '#shared/study/study.ts';
import { bare, refit } from '../refit.ts';
import { waldOfSum } from './contrasts.ts';

const MAX_LEVELS = 20;

export function subgroupStudy(study: Study, column: string): Study {
  const variables = formulaOf(study.formula, []).terms.flat();
  const written = (name: string): string =>
    variables.some(({ kind, label }) => kind === 'factor' && label === name)
      ? `factor(${writeName(name)})`
      : writeName(name);
  const terms = study.formula ?? study.features.map(({ name }) => writeName(name)).join(' + ');
  const known = study.features.find(({ name }) => name === column);
  const feature = { ...known, name: column, type: known?.type === 'text' ? 'text' : 'categorical' };
  const studied = parseStudy({
    ...bare(study),
    effect: undefined,
    subgroups: undefined,
    formula: `${terms} + ${written(column)} + ${written(study.effect!)}:${written(column)}`,
    features: known
      ? study.features.map((each) => (each === known ? feature : each))
      : [...study.features, feature],
    codebook: undefined,
  });
  // With them all, it drops the same rows as the model itself.
  return { ...studied, subgroups: study.subgroups };
}

/** This site's rows by level. It refuses a column that is no category, before its values could be named. */
export function rowsByLevel(table: Table, study: Study, column: string): Map<string, number> {
  const bound = bindShard(table, study).features.find(({ name }) => name === column)!;
  const { levels, codes } = bound.type === 'categorical' ? bound : { levels: [], codes: [] };
  const rule = `has over ${MAX_LEVELS} values, too many for subgroups. Group them in a derived column, as with cut.`;
  if (levels.length > MAX_LEVELS)
    throw new InputError(`${table.name}: column "${column}" ${rule}`, `Its column "${column}" ${rule}`);
  const counts = levels.map(() => 0);
  for (const code of codes) counts[code] += 1;
  return new Map(levels.map((level, code) => [levelKey(level), counts[code]]));
}

export async function effectBy(
  lane: Lane,
  study: Study,
  column: string,
): Promise<NonNullable<Model['subgroups']>[string]> {
  const studied = subgroupStudy(study, column);
  const own = rowsByLevel(lane.table, studied, column);
  const model = await refit(lane, studied);
  const order = model.features.flatMap((each) =>
    each.name === column && 'levels' in each ? each.levels : [],
  );
  const [main, product] = groupsOf(model.features, model.study).filter(({ columns }) =>
    columns.includes(study.effect!),
  );
  if (order.length < 2) throw new InputError('It has one level.');
  if (main.names.length !== 1) throw new InputError('The effect must be a number, or have two levels.');

  const effects = order.map((_, at) => {
    const names = [main.names[0], ...(at > 0 ? [product.names[at - 1]] : [])];
    return waldOfSum(model, new Map(names.map((name) => [name, 1])));
  });
  const { terms, joint = [] } = model.inference!;
  const test =
    order.length > 2
      ? joint.find(({ name }) => name === product.label)
      : terms.find(({ name }) => name === product.names[0]);
  if (!test) throw new InputError('Its interaction cannot be tested.');
  const [rows] = await lane.gate.sum(ROW_COUNTS, [
    countsShare(order.map((level) => own.get(levelKey(level)) ?? 0)),
  ]);
  return {
    order,
    levels: Object.fromEntries(order.map((level, at) => [level, { ...effects[at], rows: rows[at] }])),
    pValue: test.pValue,
  };
}
