import { describe, expect, test } from 'vitest';
import { coefficientsCsv } from './present/csv.ts';
import { parseModel } from '#shared/model/parse.ts';
import { reportHtml } from './present/report.ts';
import { describeDisclosure } from '#shared/analyses/disclosure.ts';
import { modelOn, runOn, transcriptOn } from '#shared/testing/runs.ts';
import { drawSample, tableOf } from '#shared/testing/tables.ts';
import { planOf } from '#shared/plan/plan.ts';

type Cells = Record<string, (number | string)[]>;

const SIZES = [60, 40, 50];

/** Sites that differ in their columns' means. */
const sitesOf = (loss: string) =>
  SIZES.map((size, site) => {
    const { x, y } = drawSample(site + 1, size, 2, loss);
    return { y, a: x.map((row) => row[0] + site), b: x.map((row) => row[1]) };
  });
const tablesOf = (sites: Cells[]) => sites.map((cells, site) => tableOf(`site ${site}`, cells));
const adding = (sites: Cells[], name: string, cell: (site: number, row: number) => number | string) =>
  sites.map((cells, site) => ({ ...cells, [name]: cells.y.map((_, row) => cell(site, row)) }));
const own = { siteIntercepts: true, method: 'newton' } as const;

describe('site intercepts', () => {
  test.each([
    { loss: 'logistic', method: 'p2d2' },
    { loss: 'squared', method: 'newton', weights: 'w' },
    { loss: 'poisson', method: 'newton', weights: 'w', robust: true },
  ] as const)('give the fit with a term for each site: %j', async (options) => {
    const sites = adding(sitesOf(options.loss), 'w', (site, row) => 1 + ((site + row) % 3));
    const outcomes = await runOn(tablesOf(sites), { ...options, features: ['a', 'b'], siteIntercepts: true });
    // Columns for two sites, less their shares of the rows, make the intercept the row-weighted mean.
    const marked = [1, 2].reduce<Cells[]>(
      (all, at) => adding(all, `at${at}`, (site) => Number(site === at) - SIZES[at] / 150),
      sites,
    );
    const truth = await modelOn(tablesOf(marked), {
      ...options,
      method: 'newton',
      features: ['a', 'b', 'at1', 'at2'],
    });

    const { inference } = outcomes[0].model;
    expect(inference!.terms).toHaveLength(3);
    inference!.terms.forEach(({ estimate, standardError }, j) => {
      expect(estimate).toBeCloseTo(truth.inference!.terms[j].estimate, 5);
      expect(standardError).toBeCloseTo(truth.inference!.terms[j].standardError, 5);
    });
    expect(inference!.residualDegreesOfFreedom).toBe(145);
    expect(inference!.aic).toBeCloseTo(truth.inference!.aic!, 5);
    const [first, second] = outcomes.map(({ ownIntercept }) => ownIntercept!.estimate!);
    expect(second - first).toBeCloseTo(truth.coefficients.at1, 4);
    for (const { model } of outcomes) expect(model).toEqual(outcomes[0].model);
  });

  test('stay out of the model and the messages', async () => {
    const tables = tablesOf(sitesOf('logistic'));
    const outcomes = await runOn(tables, own);
    const shared = JSON.stringify(await transcriptOn(tables, own));
    for (const { ownIntercept } of outcomes)
      expect(shared).not.toContain(String(Math.abs(ownIntercept!.estimate!)).slice(0, 10));
    const [{ model }] = outcomes;
    expect(reportHtml(model)).toContain('their mean, weighted by rows');
    const consent = JSON.stringify(describeDisclosure(planOf({ ...model.study, method: 'p2d2' }), 2, 'auto'));
    expect(consent).toContain('work out your own intercept');
    expect(consent).not.toContain('labels enter only');
  });

  test('take up what is constant within every site, and name it', async () => {
    const sites = sitesOf('squared');
    const withBeds = tablesOf(adding(sites, 'beds', (site) => 0.1 * site));
    const model = await modelOn(withBeds, own);
    expect(model.coefficients.beds).toBe(0);
    expect(model.warnings).toEqual([expect.stringMatching(/Constant within every site.*"beds"/)]);
    await expect(modelOn(withBeds, { ...own, features: ['beds'] })).rejects.toThrow('"beds"');
    const mirrored = await modelOn(
      tablesOf(adding(sites, 'c', (site, row) => site * site - sites[site].a[row])),
      own,
    );
    expect(mirrored.noInference).toMatch(/"a" and "c" depend linearly .* on the site/);
  });

  test('tell a site with one class that it adds nothing', async () => {
    const sites = sitesOf('logistic');
    sites[2].y.fill(1);
    const outcomes = await runOn(tablesOf(sites), own);
    const without = await modelOn(tablesOf(sites.slice(0, 2)), own);
    const [{ model }, , { ownIntercept }] = outcomes;
    expect(ownIntercept).toEqual({ idle: expect.stringContaining('adds nothing') });
    expect(model.intercept).toBeCloseTo(without.intercept, 5);
    expect(model.deviance).toBeCloseTo(without.deviance!, 8);
    expect(model.warnings).toEqual([expect.stringContaining('Only 2 of 3 sites')]);
    sites[1].y.fill(0);
    await expect(modelOn(tablesOf(sites), { ...own, minCount: 3 })).rejects.toThrow('Only one site');
  });

  test('know one class whatever its weights round to', async () => {
    const sites = adding(sitesOf('logistic'), 'w', (_, row) => 0.1 + Math.sqrt(row) / 7);
    sites[2].y.fill(1);
    const [, , third] = await runOn(tablesOf(sites), { ...own, weights: 'w', heterogeneity: true });
    for (const reason of [third.ownIntercept!.idle, third.ownFit!.obstacle])
      expect(reason).toContain('No row has a negative');
  });

  test('count the rows that stand apart within their own site', async () => {
    const tables = tablesOf(
      adding(sitesOf('squared'), 'flag', (site, row) => Number(site === 0 || site * row === 1)),
    );
    expect((await modelOn(tables, { method: 'newton', minCount: 3 })).converged).toBe(true);
    await expect(modelOn(tables, { ...own, minCount: 3 })).rejects.toThrow('stand apart in "flag"');
  });

  test('refuse rows that each site’s own threshold separates', async () => {
    const sites = sitesOf('logistic').map((cells, site) => ({
      ...cells,
      y: cells.a.map((a) => Number(a > site)),
    }));
    await expect(modelOn(tablesOf(sites), own)).rejects.toThrow(/separable: "a"/);
  });

  test('score folds and held-out rows at the site’s own level', async () => {
    const sites = sitesOf('squared');
    const raised = sites.map((cells, site) => ({ ...cells, y: cells.y.map((y) => y + 100 * site) }));
    const options = { ...own, holdout: 0.2, crossValidation: { folds: 2 } };
    const [before, after] = [
      await modelOn(tablesOf(sites), options),
      await modelOn(tablesOf(raised), options),
    ];
    expect(after.holdout!.rmse).toBeCloseTo(before.holdout!.rmse!, 5);
    expect(after.crossValidation!.errors[9]).toBeCloseTo(before.crossValidation!.errors[9], 5);
  });

  test.each([
    [{ siteIntercepts: true, crossValidation: { folds: 'sites' } }, 'no intercept to be scored with'],
    [{ siteIntercepts: true, intercept: false }, 'must have one'],
    [{ siteIntercepts: true, privacy: { epsilon: 1 } }, 'own intercept'],
    [{ heterogeneity: true, privacy: { epsilon: 1 } }, 'exact estimates'],
  ] as const)('%j is refused', async (options, reason) => {
    await expect(modelOn(tablesOf(sitesOf('squared')), options)).rejects.toThrow(reason);
  });
});

describe('heterogeneity', () => {
  const asked = { heterogeneity: true, method: 'newton' } as const;
  const sum = (values: number[]) => values.reduce((total, value) => total + value);

  test('is Cochran’s Q of the sites’ own unpenalised slopes', async () => {
    const sites = sitesOf('squared');
    const lines = sites.map((cells) => {
      const [x, y] = [cells.a, cells.y].map((all) => all.map((value) => value - sum(all) / all.length));
      const squares = sum(x.map((value) => value * value));
      const slope = sum(x.map((value, i) => value * y[i])) / squares;
      return { slope, v: (squares * (x.length - 2)) / sum(y.map((value, i) => (value - slope * x[i]) ** 2)) };
    });
    const mean = sum(lines.map(({ slope, v }) => v * slope)) / sum(lines.map(({ v }) => v));
    const q = sum(lines.map(({ slope, v }) => v * (slope - mean) ** 2));

    const outcomes = await runOn(tablesOf(sites), { ...asked, features: ['a'], l1: 0.1 });
    const [{ model }] = outcomes;
    const found = model.heterogeneity!.a;
    expect(found).toMatchObject({
      q: expect.closeTo(q, 7),
      i2: expect.closeTo(1 - 2 / q, 7),
      p: expect.any(Number),
      sites: 3,
    });
    expect(Math.log(found.p!)).toBeCloseTo(-q / 2, 6);
    outcomes.forEach(({ ownFit }, site) =>
      expect(ownFit!.estimates.a.estimate).toBeCloseTo(lines[site].slope, 6),
    );
    expect(parseModel(JSON.stringify(model)).heterogeneity).toEqual(model.heterogeneity);
    expect(coefficientsCsv(model)).toContain(`,3,${found.q},`);
    expect(reportHtml(model)).toContain('no penalty or bounds, unlike the pooled one');
  });

  test('counts a site out for the terms that it cannot estimate', async () => {
    const grouped = adding(sitesOf('squared'), 'g', (site, row) =>
      site === 0 ? 'vw'[row % 2] : 'uvw'[row % 3],
    );
    const tables = tablesOf(adding(grouped, 'flag', (site, row) => Number(row < [0, 2, 9][site])));
    const counts = async (minCount?: number) =>
      Object.entries((await modelOn(tables, { ...asked, minCount })).heterogeneity!).map(
        ([term, { sites, q }]) => `${term} ${sites}${q === undefined ? ' untested' : ''}`,
      );
    expect(await counts()).toEqual(['a 3', 'b 3', 'g=v 2', 'g=w 2', 'flag 2']);
    expect(await counts(3)).toEqual(['a 3', 'b 3', 'g=v 2 untested', 'g=w 2 untested', 'flag 1 untested']);
  });

  test('keeps a site that cannot fit alone, by one step', async () => {
    const sites = sitesOf('logistic');
    sites[0].y = sites[0].a.map((a) => Number(a > 0));
    const [{ model, ownFit }] = await runOn(tablesOf(sites), { ...asked, siteIntercepts: true });
    expect(ownFit!.isOneStep).toBe(true);
    expect(model.heterogeneity!.b).toMatchObject({ sites: 3, q: expect.any(Number) });
  });
});
