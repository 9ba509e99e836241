// R code that takes the pooled rows to those that were fitted, as the sites read them.
import { cohortInR } from '#shared/cohort/in-r.ts';
import { inlineSteps } from '#shared/cohort/inline.ts';
import { levelKey, matchKey } from '#shared/data/table.ts';
import { isNumeral } from '#shared/study/levels.ts';
import { mergedLevel } from '#shared/study/merge.ts';
import { imputes } from '#shared/study/options.ts';
import { hasSiteEffects, outcomeOf } from '#shared/study/outcome.ts';
import { namedColumns, type Study } from '#shared/study/study.ts';
import type { Model } from '#shared/model/model.ts';
import { rCall, rColumn, rVector } from '#shared/record/r-text.ts';

const SYNONYMS = new Map([
  ['yes', ['yes', 'true']],
  ['no', ['no', 'false']],
]);

/** As much of a model as says how its rows were read. */
type Reading = Pick<Model, 'study' | 'features' | 'sites' | 'classes' | 'classNames'> & { rows?: number };

const columnsOf = ({ study, features }: Reading): string[] => [
  ...namedColumns(study).map(([, column]) => column),
  ...new Set([...features.map(({ name }) => name), ...(study.subgroups ?? []), ...(study.strata ?? [])]),
];

/** The column that names each row's site, if the fit needs one. */
export function siteColumn(model: Reading): string | undefined {
  if (!(hasSiteEffects(model.study) || model.study.cluster) || model.sites.length < 2) return undefined;
  const taken = new Set(columnsOf(model));
  let name = 'site';
  while (taken.has(name)) name += '.';
  return name;
}

/** A column in the form in which values that a user typed match it, and the forms that each value then has. */
function matching(column: string, values: readonly string[]): { cells: string; keys: (string | number)[][] } {
  if (values.every(isNumeral))
    return { cells: `as.numeric(${rColumn(column)})`, keys: values.map((value) => [Number(value)]) };
  const keys = values.map((value) => SYNONYMS.get(levelKey(value)) ?? [value.trim().toLowerCase()]);
  return { cells: `tolower(trimws(${rColumn(column)}))`, keys };
}

export function isAmong(column: string, values: readonly string[]): string {
  const { cells, keys } = matching(column, values);
  return `as.numeric(${cells} %in% ${rVector(keys.flat())})`;
}

export function factorOf(column: string, levels: readonly string[], { merge = [] }: Study): string {
  // R has no factor of one level in a model.
  if (levels.length < 2) return '1';
  const own = merge
    .filter((each) => matchKey(each.column) === matchKey(column))
    .flatMap((each) => each.levels);
  const members = levels.flatMap((level) => {
    const merged = own.filter((value) => levelKey(mergedLevel(value, column, merge)) === levelKey(level));
    return (merged.length > 0 ? merged : [level]).map((value) => ({ value, level }));
  });
  const { cells, keys } = matching(
    column,
    members.map(({ value }) => value),
  );
  const labels = new Map(keys.flatMap((forms, i) => forms.map((key) => [key, members[i].level] as const)));
  const isRenamed = [...labels].some(([key, level]) => String(key) !== level);
  return rCall(
    'factor',
    cells,
    `levels = ${rVector([...labels.keys()])}`,
    isRenamed && `labels = ${rVector([...labels.values()])}`,
  );
}

export function rowLines(model: Reading, source: string): string[] {
  const { study, features, classes } = model;
  const columns = [...columnsOf(model), ...[siteColumn(model) ?? []].flat()];
  const filled = features.flatMap(({ name, type }) =>
    (type === 'numeric' && study.missing === 'mean') || imputes(study) ? name : [],
  );
  const computing = study.inline
    ? [...(source === 'd' ? [] : [`d <- ${source}`]), ...cohortInR(inlineSteps(study))]
    : [];
  const kept = `${study.inline ? 'd' : source}[${rVector(columns)}]`;
  const needed = columns.filter((name) => !filled.includes(name));
  const lines =
    filled.length > 0
      ? [`d <- ${kept}`, `d <- d[complete.cases(d[${rVector(needed)}]), ]`]
      : [`d <- na.omit(${kept})`];
  const weights = study.weights && rColumn(study.weights);
  if (weights) lines.push(`d <- d[${weights} > 0, ]`);
  for (const cells of imputes(study) ? [] : filled.map(rColumn)) {
    const mean = weights ? `weighted.mean(${cells}, ${weights}` : `mean(${cells}`;
    lines.push(`${cells}[is.na(${cells})] <- ${mean}, na.rm = TRUE)`);
  }
  if (classes) lines.push(`${rColumn(outcomeOf(study))} <- ${isAmong(outcomeOf(study), classes.positive)}`);
  if (model.classNames)
    lines.push(`${rColumn(study.target)} <- ${factorOf(study.target, model.classNames, study)}`);
  for (const feature of features) {
    if (feature.type === 'categorical')
      lines.push(`${rColumn(feature.name)} <- ${factorOf(feature.name, feature.levels, study)}`);
  }
  // A value that is spelled otherwise would else drop its row without a word.
  return [
    ...computing,
    ...lines,
    rCall(
      'stopifnot',
      !imputes(study) && '!anyNA(d)',
      !study.holdout && model.rows !== undefined && `nrow(d) == ${model.rows}`,
    ),
  ];
}
