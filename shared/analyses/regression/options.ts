// A study as the options of `fit`, which is how a plan file writes it.
import { fullFormula } from '#shared/study/formula.ts';
import { defaultOf } from '#shared/study/option.ts';
import { OPTION_LIST } from '#shared/study/options.ts';
import { isStratified } from '#shared/study/outcome.ts';
import type { Feature, Study } from '#shared/study/study.ts';

const OF_THE_PLAN = ['minCount', 'privacy', 'dropSilentPeers', 'openEnded', 'inline'];
const OWN_OPTIONS = OPTION_LIST.filter(([name]) => !OF_THE_PLAN.includes(name));

export const OPTION_NAMES = [
  ...OWN_OPTIONS.map(([name]) => name),
  'ignore',
  'categorical',
  'references',
  'ranges',
  'levels',
];

export function optionsOf(study: Study): Record<string, unknown> {
  const { features, openEnded } = study;
  const formula = study.formula ?? study.inline;
  const byColumn = (part: (feature: Feature) => unknown): object | undefined => {
    const entries = features.flatMap((feature) =>
      part(feature) === undefined ? [] : [[feature.name, part(feature)]],
    );
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
  const categorical = features.flatMap(({ name, type }) => (type === 'categorical' ? name : []));
  const isSet = ([name, option]: (typeof OWN_OPTIONS)[number]): boolean =>
    name === 'seed' || JSON.stringify(study[name]) !== JSON.stringify(defaultOf(option));
  const options = {
    ...Object.fromEntries(OWN_OPTIONS.filter(isSet).map(([name]) => [name, study[name]])),
    ...(formula && {
      target: undefined,
      event: undefined,
      entry: undefined,
      strata: undefined,
      cluster: undefined,
      randomIntercept: undefined,
      formula: fullFormula(study),
    }),
    ...(isStratified(study) && { intercept: undefined }),
    features: formula || openEnded ? undefined : features.map(({ name }) => name),
    categorical: categorical.length > 0 ? categorical : undefined,
    references: byColumn(({ reference }) => reference),
    ranges: byColumn(({ range }) => range),
    levels: byColumn(({ levels }) => levels),
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}
