const [MOST_TERMS, MOST_AGENTS] = [3, 24];
/** Each point is this much later than the last, so that a long run keeps few. */
const SPACING = 1.06;

/** How some agents' largest coefficients went. */
export interface Trails {
  exchanges: number[];
  /** By point, then by term, then by agent. */
  values: Float32Array[][];
}

/** A coefficient that is followed: its place in w, and its value in w*. */
export interface Followed {
  term: string;
  at: number;
  pooled: number;
}

export function largestTerms(terms: readonly string[], solution: Float64Array): Followed[] {
  return terms
    .map((term, at) => ({ term, at, pooled: solution[at] }))
    .sort((a, b) => Math.abs(b.pooled) - Math.abs(a.pooled))
    .slice(0, MOST_TERMS);
}

/** Adds the models as the newest point, in place of one that is too near the point before it. */
export function extendTrails(
  { exchanges, values }: Trails,
  followed: readonly Followed[],
  now: number,
  models: readonly Float64Array[],
): void {
  const last = exchanges.length - 1;
  const replaces = exchanges[last] === now || exchanges[last] < SPACING * exchanges[last - 1];
  const point = replaces ? last : last + 1;
  const shown = models.filter((_, k) => k % Math.ceil(models.length / MOST_AGENTS) === 0);
  exchanges[point] = now;
  values[point] = followed.map(({ at }) => Float32Array.from(shown, (w) => w[at]));
}
