import type { Setting } from '#shared/errors.ts';
import { OPTIONS } from './options.ts';

const { features, targetRange } = OPTIONS;
/** The choices by column, which have flags of their own within another option. */
const BY_COLUMN = {
  ignore: features,
  categorical: features,
  references: { ...features, label: 'Reference' },
  ranges: targetRange,
  levels: targetRange,
  // The plan's own.
  sameRows: { label: 'Same rows', flag: undefined, flags: {} },
};

/** How the page and the command line name a remedy's setting. */
export function namesOfSetting(setting: Setting): { label: string; flag?: string } {
  const { label, flag, flags = {} } = { ...OPTIONS, ...BY_COLUMN }[setting];
  const names = Object.keys(flags).map((usage) => usage.split(' ')[0]);
  return {
    label,
    flag: names.find((name) => [setting, setting.replace(/s$/, '')].includes(name.slice(2))) ?? flag,
  };
}
