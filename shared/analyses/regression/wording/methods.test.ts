import { expect, test } from 'vitest';
import { methodsOf } from './methods.ts';
import { rScriptOf } from '../r/script.ts';
import { rString } from '#shared/record/r-text.ts';
import { clinic, fitted } from '#shared/model/testing/models.ts';

// bench/r-calls.ts runs such code in R.
const fit = (options) => fitted([clinic(1), clinic(2)], { method: 'newton', ...options });

test('the R code has the terms multiplied out, the agreed knots and the reference level', async () => {
  const formula = 'y ~ ns(age, df = 2) + ward * years + dose - dose';
  const model = await fit({ formula, references: { ward: 'west' }, siteIntercepts: true, robust: true });
  const [low, middle, high] = model.knots['ns(age, df = 2)'];
  const code = rScriptOf(model).code.replace(/\s+/g, ' ');
  expect(code).toContain(
    `glm(y ~ factor(site) + splines::ns(age, knots = ${middle}, Boundary.knots = c(${low}, ${high})) + ward + years + ward:years,`,
  );
  expect(code).toContain('levels = c("west", "east", "north")');
  expect(code).not.toContain('dose');
  expect(methodsOf(model)).toMatch(/240 rows at 2 sites.*intercept of its own.*ward=west.*sandwich, HC0/);
});

test('where no call gives the fit, the report says so', async () => {
  const model = await fit({ l1: 0.01, holdout: 0.2 });
  const changed = (study) => rScriptOf({ ...model, study: { ...model.study, ...study } });
  expect(rScriptOf(model).note).toContain('No call gives this very fit');
  expect(methodsOf(model)).toMatch(/held out.*lasso penalty 0.01.*No standard errors/);
  expect(changed({ lower: 1 })).toEqual({ note: expect.stringContaining('bounds that admit 0') });
  expect(rScriptOf({ ...model, privacy: {} })).toEqual({ note: expect.stringContaining('noise') });
});

test('text cannot end an R string, or hide in it', () => {
  expect(rString('a\\"); q()\n\u202e')).toBe('"a\\\\\\"); q()\\U{a}\\U{202e}"');
});
