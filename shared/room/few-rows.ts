/** All that a peer may let be said of the rows that it keeps: never a count. */
export const FEW_ROWS = ['under a tenth', 'under half'] as const;
export type FewRows = (typeof FEW_ROWS)[number];

export function fewRowsOf({ rows, usable }: { rows: number; usable: number }): FewRows | undefined {
  if (usable === 0 || usable >= rows / 2) return undefined;
  return usable < rows / 10 ? 'under a tenth' : 'under half';
}
