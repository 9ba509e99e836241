// Simulated sites that differ in their baseline, with repeated rows of each person and an outcome of every kind.
import { seededRandom } from '#shared/random.ts';
import { tableOf } from './tables.ts';

export function drawsOf(seed: number) {
  const uniform = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  const gamma = (shape: number) =>
    Array.from({ length: shape }, () => -Math.log(1 - uniform())).reduce((a, b) => a + b, 0);
  function poisson(mean: number) {
    let count = 0;
    for (let left = mean - gamma(1); left > 0; left -= gamma(1)) count++;
    return count;
  }
  return { uniform, normal, gamma, poisson };
}

const GRADES = ['none', 'mild', 'moderate', 'severe'];

export function centreRows(seed: number, sizes: number[], deviation = 0.6) {
  const { uniform, normal, gamma, poisson } = drawsOf(seed);
  const logit = () => Math.log(1 / (1 - uniform()) - 1);
  const round = (value: number) => Number(value.toPrecision(6));
  return sizes.map((size) => {
    const effect = deviation * normal();
    let [frailty, clock] = [0, 0];
    return Array.from({ length: size }, (_, i) => {
      if (i % 3 === 0) [frailty, clock] = [0.4 * normal(), Math.floor(8 * uniform())];
      const [x, arm, stage] = [
        round(50 + 10 * normal()),
        Number(uniform() < 0.5),
        'abc'[Math.floor(3 * uniform())],
      ];
      const t = 0.04 * (x - 50) - 0.5 * arm + 0.4 * Number(stage === 'c') + effect + frailty;
      const [years, start, latent] = [round(0.5 + uniform()), clock, t + logit()];
      const wait = Math.ceil(10 * gamma(1) * Math.exp(-t));
      clock += Math.min(wait, 15);
      return {
        ...{
          id: Math.floor(i / 3),
          x,
          arm,
          stage,
          years,
          start,
          w: 1 + (i % 4),
          stop: clock,
          event: Number(wait <= 15),
        },
        score: round(3 * t + 2 * normal()),
        ill: Number(t + logit() > 0),
        visits: poisson((years * Math.exp(1 + t) * gamma(2)) / 2),
        cost: round(1000 * Math.exp(t) * gamma(2)),
        claim: round(100 * gamma(2 * poisson(Math.exp(t)))),
        grade: GRADES[[-1, 0.3, 1.5].filter((threshold) => latent > threshold).length],
      };
    });
  });
}

export const tablesOf = (sites: Record<string, number | string | null>[][]) =>
  sites.map((rows, site) =>
    tableOf(
      `site ${site + 1}`,
      Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])])),
    ),
  );
