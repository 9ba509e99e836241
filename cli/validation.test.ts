// Validations and the sites' own estimates, against what shared/testing/paper/validation.R found.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { riskAt } from '#shared/analyses/validate/calibration.ts';
import { readTable, run } from './api.ts';

const paper = (name: string) => fileURLToPath(new URL(`../shared/testing/paper/${name}`, import.meta.url));
const inR = JSON.parse(readFileSync(paper('validation.json'), 'utf8'));
const tables = await Promise.all(
  ['north', 'south', 'west'].map(async (site) => (await readTable(paper(`${site}.csv`))).table),
);
const bySite = { method: 'newton', heterogeneity: true, siteEstimates: true };
const { results } = await run(tables, {
  // Only the west lacks the marker, so none of its treated rows has this event.
  derive: { y: 'ifelse(is.na(marker) & treated == 1, 0, died)' },
  minCount: 3,
  analyses: [
    {
      name: 'score',
      kind: 'validate',
      target: 'died',
      predictor: '-2.2 + 0.03 * age - 0.5 * treated + weight / 100',
    },
    { name: 'risk', formula: 'y ~ treated + age', ...bySite },
    { name: 'across', kind: 'validate', model: 'risk', leaveOut: 'sites' },
    { name: 'separated', formula: 'Surv(time, y) ~ treated + age', ...bySite },
    { name: 'cox', formula: 'Surv(time, died) ~ treated + age', method: 'newton', horizons: [500] },
    { name: 'timed', kind: 'validate', model: 'cox' },
  ],
});
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));
const ends = ({ estimate, lower, upper }) => [estimate, lower, upper];
const wald = ({ estimate, standardError }) => [estimate, standardError];

test('the AUC and its interval from bins are near DeLong’s', () => {
  const aucOf = ({ intervals }) => ends(intervals.auc).map(riskAt);
  expect(aucOf(results.score)).toEqual(near(inR.auc, 3));
  expect(results.across.bySite.flatMap(aucOf)).toEqual(near(inR.across.auc.flat(), 2));
});

test('a Cox model has R’s concordance, and nearly its risks by a horizon', () => {
  const { concordance, groups } = results.timed;
  expect(concordance).toBeCloseTo(inR.cox.concordance, 8);
  expect(groups.map(({ rows }) => rows)).toEqual(inR.cox.rows);
  expect(groups.map(({ expected }) => expected)).toEqual(near(inR.cox.expected, 2));
  expect(groups.flatMap(({ observed }) => ends(observed))).toEqual(near(inR.cox.observed.flat(), 2));
});

test.each(['intercept', 'slope'])('the sites’ calibration %ss are pooled by random effects', (measure) => {
  const [{ mean, prediction }, truth] = [results.across.summary[measure], inR.across[measure]];
  expect(truth.tau2).toBeGreaterThan(0);
  expect([mean, prediction].flatMap(ends)).toEqual(near([...truth.mean, ...truth.prediction]));
});

test.each(['treated', 'age'])('a separated site takes one step for %s, and counts in Q and τ²', (term) => {
  const [{ bySite, q, tau2, prediction }, truth] = [
    results.risk.heterogeneity[term],
    inR.heterogeneity[term],
  ];
  expect(bySite.flatMap(wald)).toEqual(near(truth.bySite.flatMap(wald)));
  expect([q, tau2 / truth.tau2, ...ends(prediction)]).toEqual(near([truth.q, 1, ...truth.prediction]));
});

test('so it does under Cox loss', () => {
  expect(wald(results.separated.heterogeneity.treated.bySite[2])).toEqual(near(wald(inR.coxStep)));
});
