export interface NumberRule {
  min?: number;
  max?: number;
  isWhole?: boolean;
  isRequired?: boolean;
}

const FAR = 1e9;

/** What to enter instead, if anything. An empty field is undefined, and text that is no number is NaN. */
export function numberFault(typed: number | undefined, rule: NumberRule): string | undefined {
  const { min = -Infinity, max = Infinity, isWhole, isRequired } = rule;
  const isSound =
    typed === undefined ? !isRequired : typed >= min && typed <= max && (!isWhole || Number.isInteger(typed));
  if (isSound) return undefined;
  const [least, most] = [min, max].map((end) => end.toLocaleString('en'));
  const kind = isWhole ? 'a whole number' : 'a number';
  // A bound that only guards against overflow is named only to one who has passed it.
  if (max < Infinity && (max < FAR || Number(typed) > max))
    return min > -Infinity ? `Enter ${kind} from ${least} to ${most}.` : `Enter ${kind}, ${most} or less.`;
  return min > -Infinity ? `Enter ${kind}, ${least} or more.` : `Enter ${kind}.`;
}
