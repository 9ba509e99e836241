import { clamp } from './vectors.ts';

const MOST_STEPS = 200;
/** After a Newton step this short, the next would be rounding. */
const SETTLED = 1e-9;

/** Where a rising slope is 0: Newton steps, kept within a bracket that widens until it has two ends. */
export function levelShift(
  derivativesAt: (shift: number) => [slope: number, curvature: number],
  start: number,
  isLinear: boolean,
  [low, high] = [-Infinity, Infinity],
): number {
  let shift = clamp(start || 0, low, high);
  for (let steps = 0, stride = Infinity, reach = 1; steps < MOST_STEPS && low < high; steps++) {
    const [slope, curvature] = derivativesAt(shift);
    if (Number.isNaN(slope)) return NaN;
    if (slope === 0) break;
    if (slope > 0) high = shift;
    else low = shift;
    const [newton, isOpen] = [shift - slope / curvature, high - low === Infinity];
    const longest = isOpen && !isLinear ? Math.min(reach, stride / 2) : stride / 2;
    const isSafe = newton >= low && newton <= high && Math.abs(newton - shift) <= longest;
    const next = isSafe ? newton : isOpen ? shift - Math.sign(slope) * (reach *= 2) : (low + high) / 2;
    stride = Math.abs(next - shift);
    shift = next;
    if (stride === 0 || (isSafe && (stride <= SETTLED || isLinear))) break;
  }
  return shift;
}
