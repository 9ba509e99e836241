import { describe, expect, it } from 'vitest';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import { seededRandom } from '#shared/random.ts';
import { concordanceOf, pairCounts } from './concordance.ts';
import { followUpOf } from './follow-up.ts';
import { hazardsTest } from './hazards-test.ts';
import { curvesByRisk } from './kaplan-meier.ts';
import { schoenfeldSums } from './schoenfeld.ts';

const column = (values) => Float64Array.from(values);
const followUp = (times, events, predictors, weights?) =>
  followUpOf({
    times: column(times),
    events: column(events),
    predictors: column(predictors),
    weights: weights && column(weights),
  });

describe('pairs', () => {
  it('are those that a look at every pair finds, with heavy ties and weights', () => {
    const random = seededRandom(1);
    for (let count = 0; count < 60; count += 3) {
      const draw = (values) => Array.from({ length: count }, () => Math.floor(values * random()));
      const [t, d, p, w] = [draw(6), draw(2), draw(5), draw(4).map((each) => each + 0.5)];
      const truth = [0, 0, 0];
      for (const i of t.keys())
        for (const j of t.keys())
          if (d[i] && (t[j] > t[i] || (t[j] === t[i] && !d[j])))
            truth[p[i] > p[j] ? 0 : p[i] < p[j] ? 1 : 2] += w[i] * w[j];
      expect(pairCounts(followUp(t, d, p, w))).toEqual(truth);
    }
  });

  it('give no concordance without an event', () => {
    expect(concordanceOf(pairCounts(followUp([1, 2], [0, 0], [1, 0])))).toEqual({});
  });
});

describe('curves', () => {
  it('are the product-limit estimate', () => {
    // The maintained arm of Miller's leukaemia data.
    const times = [9, 13, 13, 18, 23, 28, 31, 34, 45, 48, 161];
    const [curve, ...rest] = curvesByRisk(
      followUp(times, [1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0], Array(11).fill(0)),
    );
    expect(rest).toEqual([]);
    expect(curve).toMatchObject({ name: 'All rows', rows: 11, events: 7, median: 31 });
    expect(curve.steps.map(([time, survival]) => `${time} ${survival.toFixed(3)}`).join()).toBe(
      '9 0.909,13 0.818,18 0.716,23 0.614,31 0.491,34 0.368,48 0.184,161 0.184',
    );
  });

  it('go by thirds of the risk, and stay short however many the rows', () => {
    const times = [...Array(9_000).keys()];
    const curves = curvesByRisk(
      followUp(
        times,
        Array(9_000).fill(1),
        times.map((time) => -time),
      ),
    );
    expect(curves.map(({ name, rows, median }) => [name, rows, median])).toEqual([
      ['Low risk', 3_000, 7_499.5],
      ['Middle risk', 3_000, 4_499.5],
      ['High risk', 3_000, 1_499.5],
    ]);
    expect(curves[0].steps.length).toBeLessThan(502);
    expect(curvesByRisk(followUp([], [], []))).toEqual([]);
  });
});

describe('three weighted sites with heavy ties, one of them with no event', () => {
  // The figures are from coxph(Surv(t, d) ~ a + factor(g) + strata(site), weights = w) in survival 3.5-3.
  const COEFFICIENTS = [1.3582887327, -0.086473956756, -0.27216390892];
  const columns = Int32Array.of(0, 1, 2);
  const groups = [
    { label: 'a', first: 0, names: ['a'] },
    { label: 'g', first: 1, names: ['g=1', 'g=2'] },
  ];

  function siteOf(site, shift = 0, timeOf = (time) => time) {
    const people = Array.from({ length: 70 }, (_, at) => {
      const u = (k) => ((70 * site + at + 1) * k) % 1;
      const [a, g] = [u(0.618034), Math.floor(3 * u(0.56984))];
      const t = timeOf(Math.ceil((12 * u(0.754878)) / (1 + a + site)));
      return { x: [a, +(g === 1), +(g === 2)], t, d: +(site < 2 && u(0.324718) < 0.7), w: 0.5 + u(0.414214) };
    });
    const rows = allocateRows(people.length, 3);
    people.forEach(({ x }, i) => rows.values.set(x, i * rows.stride));
    const predictors = people.map(({ x }) => x.reduce((sum, each, j) => sum + each * COEFFICIENTS[j], shift));
    const [t, d, w] = ['t', 'd', 'w'].map((name) => people.map((person) => person[name]));
    const own = followUp(t, d, predictors, w);
    const { score, information } = schoenfeldSums([own], rows, columns);
    return [column(pairCounts(own)), score, ...information];
  }
  function pooled(...changes) {
    const [pairs, score, ...information] = [0, 1, 2]
      .map((site) => siteOf(site, ...changes))
      .reduce((sums, parts) => sums.map((sum, k) => sum.map((value, j) => value + parts[k][j])));
    return { ...concordanceOf(pairs), ...hazardsTest({ score, information }, columns, groups) };
  }

  it.each([0, 2_000])(
    'give the figures of concordance and cox.zph, with %d added to each predictor',
    (shift) => {
      const { concordance, terms, global } = pooled(shift);
      expect(concordance).toBeCloseTo(0.60948087512, 9);
      expect(
        [...terms, global].map(({ statistic, degreesOfFreedom, pValue }) => [
          statistic,
          degreesOfFreedom,
          pValue,
        ]),
      ).toEqual(
        [
          [2.3672275276, 1, 0.12390693481],
          [6.1688429286, 2, 0.045756498011],
          [8.529774548, 3, 0.036242361143],
        ].map((row) => row.map((value) => expect.closeTo(value, 7))),
      );
    },
  );

  it('give no test if all events fall at one time', () => {
    expect(pooled(0, () => 1)).toEqual({ concordance: expect.any(Number), terms: [] });
  });
});
