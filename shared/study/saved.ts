import { InputError } from '#shared/errors.ts';
import { defaultOf, type Option } from './option.ts';
import { OPTION_LIST, type OptionName } from './options.ts';
import { parseStudy, type Study } from './study.ts';

const FORMAT_1 = new Set(
  `target loss positive exposure features openEnded codebook crossValidation l1 l2 lower upper missing normalizeRows
  standardize intercept holdout method mu alpha roundMasks tolerance maxRounds privacy targetRange dropSilentPeers seed`.split(
    /\s+/,
  ),
);

const FORMAT_2 = new Set([
  ...FORMAT_1,
  ...`event referenceClass formula merge weights robust siteIntercepts heterogeneity unpenalised describe balancedStart
  minCount`.split(/\s+/),
]);

/** A reader of an earlier format would pass over any later setting, and fit another model with no word. */
function formatOf(study: Study): 1 | 2 | 3 {
  const isSet = ([name, option]: [OptionName, Option]): boolean =>
    JSON.stringify(study[name] ?? null) !== JSON.stringify(defaultOf(option) ?? null);
  const goesBeyond = (known: Set<string>): boolean =>
    OPTION_LIST.some((each) => !known.has(each[0]) && isSet(each));
  const hasReference = study.features.some(({ reference }) => reference !== undefined);
  return goesBeyond(FORMAT_2) ? 3 : goesBeyond(FORMAT_1) || hasReference || study.privacy?.colluders ? 2 : 1;
}

export const studyJson = (study: Study): string =>
  `${JSON.stringify({ ...study, format: formatOf(study) }, null, 2)}\n`;

/** Opens a saved study, or takes the study out of a model file. */
export function openStudy(text: string, file: string): Study {
  try {
    const saved: unknown = JSON.parse(text.replace(/^\ufeff/, ''));
    return parseStudy(saved instanceof Object && 'study' in saved ? saved.study : saved);
  } catch (error) {
    const reason = error instanceof InputError ? error.message : 'It is not JSON.';
    throw new InputError(`${file} cannot be opened as a study. ${reason}`);
  }
}
