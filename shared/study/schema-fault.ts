// A fault of a study's form, in the names that the user knows: the page's label, and a remedy for the flag.
import type * as v from 'valibot';
import { count } from '#shared/data/limits.ts';
import { InputError, type Setting } from '#shared/errors.ts';
import { OPTIONS, type OptionName } from './options.ts';
import { namesOfSetting } from './setting.ts';

/** The parts of an option that have a flag or a control of their own. */
const PARTS: Record<string, Setting | undefined> = {
  'crossValidation.rule': 'rule',
  'privacy.epsilon': 'epsilon',
  'privacy.delta': 'delta',
  'privacy.colluders': 'colluders',
  'features.range': 'ranges',
  'features.levels': 'levels',
  'features.reference': 'references',
};

const TYPES: Record<string, string | undefined> = {
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a set of options',
};

function ruleOf({ type, input, message, expected, requirement }: v.BaseIssue<unknown>): string {
  if (input === undefined) return 'must be given';
  if (!message.startsWith('Invalid ')) return message;
  if (type === 'max_length')
    return `can have at most ${count(Number(requirement))} ${typeof input === 'string' ? 'characters' : 'entries'}`;
  if (type === 'picklist')
    return `must be one of ${expected?.replace(/^\(|\)$/g, '').replaceAll(' | ', ', ')}`;
  return TYPES[type] ? `must be ${TYPES[type]}` : 'is not valid';
}

export function schemaFault(issue: v.BaseIssue<unknown>): InputError {
  const path = issue.path ?? [];
  const keys = path.map(({ key }) => key).filter((key) => typeof key === 'string');
  if (keys.length === 0) return new InputError('This is not a study.');
  if (!(keys[0] in OPTIONS)) return new InputError(`The study's ${keys[0]} ${ruleOf(issue)}.`);

  const name = keys[0] as OptionName;
  const setting =
    PARTS[keys.slice(0, 2).join('.')] ?? (name === 'inline' || name === 'openEnded' ? undefined : name);
  const { label } = setting ? namesOfSetting(setting) : OPTIONS[name];
  const entry = path.find(({ key }) => typeof key === 'number');
  const { name: feature, column = feature } = Object(entry?.value) as { name?: unknown; column?: unknown };
  const part =
    typeof column === 'string' ? `the entry for "${column.slice(0, 80)}" ` : entry ? 'each entry ' : '';
  return InputError.remedied(`${label}: ${part}${ruleOf(issue)}.`, ...(setting ? [{ setting }] : []));
}
