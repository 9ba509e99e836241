import erfc from '@stdlib/math-base-special-erfc';

export interface Spend {
  epsilon: number;
  delta: number;
}

const normalTail = (z: number): number => erfc(z / Math.SQRT2) / 2;

/**
 * The exact δ at ε of a Gaussian mechanism whose sensitivity is μ times its noise (Balle and Wang, 2018).
 * Gaussian mechanisms compose into one whose μ² is the sum of theirs (Dong, Roth and Su, 2019).
 */
export function gaussianDelta(mu: number, epsilon: number): number {
  return normalTail(epsilon / mu - mu / 2) - Math.exp(epsilon) * normalTail(epsilon / mu + mu / 2);
}

/** The edge of a condition that holds at `safe` and not at `unsafe`, from the safe side. */
export function bisect(holds: (x: number) => boolean, safe: number, unsafe: number): number {
  for (let step = 0; step < 60; step++) {
    const middle = (safe + unsafe) / 2;
    if (holds(middle)) safe = middle;
    else unsafe = middle;
  }
  return safe;
}

/** One run's budget at one site. Half of δ pays for the noise, and half for naming a level that one row holds. */
export class Accountant {
  readonly mu: number;
  private spent = 0;

  constructor(private readonly budget: Spend) {
    const exact = bisect((mu) => gaussianDelta(mu, budget.epsilon) <= budget.delta / 2, 0, 100);
    // Rounded down, to the same number on every engine.
    this.mu = Number((exact * (1 - 1e-5)).toPrecision(6));
  }

  /** The share of μ² that is not yet charged. */
  get remaining(): number {
    return 1 - this.spent;
  }

  /** Charges a share of μ² for some releases of a given L2 sensitivity, and returns the noise that each needs. */
  charge(share: number, sensitivity: number, releases = 1): number {
    if (!(share > 0 && share <= this.remaining)) throw new RangeError('The privacy budget is overdrawn.');
    this.spent += share;
    return (sensitivity * Math.sqrt(releases / share)) / this.mu;
  }

  /** The noisy count that a level must pass to be named, where one row can bring a new level to each column. */
  threshold(noise: number, columns: number): number {
    const chance = this.budget.delta / 2 / columns;
    return 1 + noise * bisect((z) => normalTail(z) <= chance, 30, 0);
  }
}

/** The budget of each of some runs that together spend this one. As Gaussian mechanisms they share its μ² and its δ. */
export function splitBudget({ epsilon, delta }: Spend, runs: number): Spend {
  if (runs === 1) return { epsilon, delta };
  const roundedDown = (value: number): number => Number((value * (1 - 1e-3)).toPrecision(4));
  const [mu, share] = [new Accountant({ epsilon, delta }).mu / Math.sqrt(runs), roundedDown(delta / runs)];
  return {
    epsilon: roundedDown(bisect((each) => gaussianDelta(mu, each) >= share / 2, 0, epsilon)),
    delta: share,
  };
}
