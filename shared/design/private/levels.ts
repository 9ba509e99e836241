import { levelKey } from '#shared/data/table.ts';
import type { EncodedFeature } from '#shared/design/term-groups.ts';
import type { Accountant } from '#shared/privacy/accountant.ts';
import { addNoise } from '#shared/privacy/noise.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';

const SHARE = 0.15;

/** For each feature, the declared levels, or else those whose noisy count at this site passes a threshold. */
export function privateLevels(study: Study, binding: Binding, accountant: Accountant): string[][] {
  const undeclared = study.features.filter(({ type, levels }) => type !== 'numeric' && !levels).length;
  // One row adds 1 to one count in each column.
  const noise = undeclared > 0 ? accountant.charge(SHARE, Math.sqrt(undeclared)) : 0;
  return binding.features.map((bound, i) => {
    if (bound.type === 'numeric') return [];
    const declared = study.features[i].levels;
    if (declared) return declared;
    const counts = new Float64Array(bound.levels.length);
    for (const code of bound.codes) counts[code] += 1;
    addNoise(counts, noise);
    const threshold = accountant.threshold(noise, undeclared);
    return bound.levels.filter((_, code) => counts[code] > threshold);
  });
}

/** For each categorical feature, whether a usable row has a level that is not among the agreed: 1 or 0. */
export function unnamedRows(
  binding: Binding,
  features: readonly EncodedFeature[],
): { name: string; isUnnamed(row: number): number }[] {
  return features.flatMap((feature, i) => {
    const bound = binding.features[i];
    if (feature.type === 'numeric' || bound.type === 'numeric') return [];
    const named = new Set(feature.levels.map(levelKey));
    const byLevel = bound.levels.map((level) => Number(!named.has(levelKey(level))));
    return { name: feature.name, isUnnamed: (row: number) => byLevel[bound.codes[row]] };
  });
}
