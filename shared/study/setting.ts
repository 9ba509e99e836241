import type { Setting } from '#shared/errors.ts';
import type { Option } from './option.ts';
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

const part = (label: string, flag: string): Pick<Option, 'label' | 'flag' | 'flags'> => ({ label, flag });
/** The fields of an option that have flags of their own. */
const PARTS = {
  rule: part('Cross-validation’s rule', '--cv-rule'),
  epsilon: part('Epsilon (ε)', '--epsilon'),
  delta: part('Delta (δ)', '--delta'),
  colluders: part('Colluders to tolerate', '--shared-noise'),
};

/** How the page and the command line name a remedy's setting. */
export function namesOfSetting(setting: Setting): { label: string; flag?: string } {
  const { label, flag, flags = {} } = { ...OPTIONS, ...BY_COLUMN, ...PARTS }[setting];
  const names = Object.keys(flags).map((usage) => usage.split(' ')[0]);
  return {
    label,
    flag: names.find((name) => [setting, setting.replace(/s$/, '')].includes(name.slice(2))) ?? flag,
  };
}
