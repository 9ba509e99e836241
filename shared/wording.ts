const LISTED = 6;

/** Names in quotes for a message, with the tail of a long list counted. */
export function listed(names: readonly string[]): string {
  const shown = names.slice(0, LISTED).map((name) => `"${name}"`);
  if (names.length > LISTED) return `${shown.join(', ')} and ${names.length - LISTED} more`;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join('');
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Of lines that each stand behind a condition, those that apply. */
export const present = (lines: readonly (string | false | null | undefined)[]): string[] =>
  lines.filter((line): line is string => Boolean(line));
