import type { Family } from './family.ts';
import { logLinked } from './glm.ts';

export const USUAL_POWER = 1.5;

/** (eᵃʳ − 1) / a, which goes to r as a goes to 0. */
const boxCox = (a: number, r: number): number => (a === 0 ? r : Math.expm1(a * r) / a);

/** A variance in proportion to the mean to the power p. The loss is half the deviance, in a form that holds at p = 1 and 2. */
export function ofPower(
  p: number,
): ReturnType<typeof logLinked> & Pick<Family, 'refuses' | 'estimatesVariance'> {
  const information = (t: number): number => Math.exp((2 - p) * t);
  const pull = (y: number, t: number): number => y && y * Math.exp((1 - p) * t);
  function value(y: number, t: number): number {
    if (y === 0) return information(t) / (2 - p);
    const apart = Math.log(y) - t;
    return pull(y, t) * boxCox(1 - p, apart) - information(t) * boxCox(2 - p, apart);
  }
  return {
    ...logLinked({
      value,
      slope: (y, t) => information(t) - pull(y, t),
      curvature: (t, y) => (2 - p) * information(t) + (p - 1) * pull(y, t),
      information,
      deviance: (y, t) => 2 * value(y, t),
    }),
    estimatesVariance: true,
    aic: () => NaN,
    refuses:
      p === 2
        ? {
            test: (y) => y <= 0,
            why: 'is not above 0, as a Gamma outcome must be. Correct the row, or for amounts with zeros choose Tweedie loss with a power below 2.',
          }
        : {
            test: (y) => y < 0,
            why: 'is negative, and a Tweedie outcome must be 0 or more. Correct or remove the row.',
          },
  };
}

export const tweedie: Family = {
  ...ofPower(USUAL_POWER),
  shaped: ({ power }) => ofPower(power ?? USUAL_POWER),
  title: 'Tweedie regression',
  inR: 'tweedie',
  familyInR: ({ power }) => `statmod::tweedie(var.power = ${power ?? USUAL_POWER}, link.power = 0)`,
  suits: 'For an amount that is often 0',
  ratio: 'Ratio of means',
  takesExposure: true,
  takesPower: true,
};
