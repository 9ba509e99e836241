import { InputError } from '#shared/errors.ts';
import type { Departure } from '#shared/study/departures.ts';
import { outcomeWords } from '#shared/study/outcome.ts';
import type { Study } from '#shared/study/study.ts';
import { withFlags } from './remedies.ts';

export const KEEP_CODING = [
  '--keep-coding',
  'go on although the target or event has values that the study does not expect',
] as const;

/** A departure, with the flags that apply its suggested mapping, to one `file` of several. */
export function departureWords({ column, message, mapping }: Departure, file?: string): string {
  if (mapping.length === 0) return message;
  return withFlags({
    message: `${message} If they mean the same, map them.`,
    remedies: [{ reading: 'recode', column, mapping, file }],
  });
}

export function miscodedTarget(file: string, study: Study): InputError {
  return new InputError(
    `${file} seems to code the ${outcomeWords(study)} otherwise than the study, which would give a wrong model. Map its values with --recode, or add --keep-coding if they are right as they are.`,
  );
}
