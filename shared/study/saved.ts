import { InputError } from '#shared/errors.ts';
import { parseStudy, type Study } from './study.ts';

export const studyJson = (study: Study): string => `${JSON.stringify(study, null, 2)}\n`;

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
