import { InputError, RunError, type Notice, type Remedy } from '#shared/errors.ts';
import { namesOfSetting } from '#shared/study/setting.ts';

/** A cell stays text when the advice is pasted into a shell. */
const quoted = (text: string): string =>
  /^[\w.,:=+/-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

const kebab = (name: string): string => name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

function flagOf(remedy: Remedy): string {
  const { column, from, value, mapping, file } = remedy;
  if (file !== undefined) return `--for ${quoted(file)} ${flagOf({ ...remedy, file: undefined })}`;
  if (remedy.columns) {
    const joined = (items: readonly string[]): string =>
      items.map((item) => item.replaceAll(',', '\\,')).join(',');
    const merges = remedy.merges?.map(
      (merge) => `--merge ${quoted(`${merge.column}=${joined(merge.levels)}`)}`,
    );
    const ignored = remedy.columns.length > 0 ? [`--ignore ${quoted(joined(remedy.columns))}`] : [];
    return [...(merges ?? []), ...ignored].join(' ');
  }
  if (mapping) return mapping.map(([old, to]) => `--recode ${quoted(`${column}:${old}=${to}`)}`).join(' ');
  const flag = 'reading' in remedy ? `--${kebab(remedy.reading)}` : namesOfSetting(remedy.setting).flag;
  if (!flag) return '';
  if (typeof value === 'boolean') return flag.replace(/^--(no-)?/, value ? '--' : '--no-');
  const subject = [column, from].filter((part) => part !== undefined).join(':');
  const argument = [subject, String(value ?? '')].filter(Boolean).join('=');
  return argument ? `${flag} ${quoted(argument)}` : flag;
}

/** @param setsStudy false where the study is the host's or a model's, so that no flag changes it */
export function withFlags({ message, remedies = [] }: Notice, setsStudy = true): string {
  const flags = remedies
    .filter((remedy) => setsStudy || 'reading' in remedy)
    .map(flagOf)
    .filter(Boolean);
  return flags.length > 0 ? `${message.replace(/\.$/, '')} (${flags.join(' or ')}).` : message;
}

/** For a plan, whose settings are keys of its file. */
export function withKeys({ message, remedies = [] }: Notice): string {
  const keys = remedies.flatMap((remedy) => {
    if ('reading' in remedy) return flagOf(remedy);
    const value =
      remedy.merges ?? remedy.columns ?? (remedy.column === undefined ? remedy.value : [remedy.column]);
    return `"${remedy.setting}"${value === undefined || remedy.setting === 'references' ? '' : `: ${JSON.stringify(value)}`}`;
  });
  return keys.length > 0 ? `${message.replace(/\.$/, '')} (${keys.join(' or ')}).` : message;
}

/** For a program that shows an error's message and knows nothing of its remedies. */
export function throwWithFlags(error: unknown, setsStudy = true): never {
  if (error instanceof InputError || error instanceof RunError) error.message = withFlags(error, setsStudy);
  throw error;
}
