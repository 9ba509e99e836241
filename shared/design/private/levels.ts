import type { Accountant } from '#shared/privacy/accountant.ts';
import { addNoise } from '#shared/privacy/noise.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';

const SHARE = 0.08;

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
