import { listed } from '#shared/wording.ts';

/** What a study expects of one column: its values, or roughly where its numbers lie. */
export interface Expectation {
  column: string;
  levels?: string[];
  /** The levels are not all that may occur. */
  partial?: boolean;
  range?: [number, number];
}

export type Codebook = Expectation[];

export function expectedWords({ levels = [], partial, range }: Expectation, list = listed): string {
  return range ? `about ${range[0]} to ${range[1]}` : `${list(levels)}${partial ? ', among others' : ''}`;
}

/** For whoever must see all that is shared. */
export const expectedInFull = (expected: Expectation): string =>
  expectedWords(expected, (levels) => levels.map((level) => `"${level}"`).join(', '));

/** A codebook is for the room. A model file travels further. */
export function withoutCodebook<S extends { codebook?: Codebook }>(study: S): S {
  const rest = { ...study };
  delete rest.codebook;
  return rest;
}
