import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseFormula } from './formula.ts';
import { naturalSpline } from './spline.ts';
import { FormulaError, parseSyntax } from './syntax.ts';
import { write, writeText } from './write.ts';

const labels = (text, all = ['a', 'b']) =>
  parseFormula(text, all).terms.map((term) => term.map(({ label }) => label).join(':'));

// The labels and intercepts are those of R's terms().
test.each([
  ['y~a*b*c', 'a b c a:b a:c b:c a:b:c'],
  ['y~(a+b+c+d)^3', 'a b c d a:b a:c a:d b:c b:d c:d a:b:c a:b:d a:c:d b:c:d'],
  ['y~a:b+b', 'b a:b'],
  ['y~(a+b)*(c+d)', 'a b c d a:c a:d b:c b:d'],
  ['y~a/b/c', 'a a:b a:b:c'],
  ['y~(a+b)/c', 'a b a:b:c'],
  ['y~a*b-a', 'b a:b'],
  ['y~.^2-a', 'b a:b'],
  ['y~b:a+a:b+log(a+1)*I(-b^2/3)', 'log(a + 1) I(-b^2/3) b:a log(a + 1):I(-b^2/3)'],
  ['~ `body mass` + sqrt(`a\\`b`) + offset(t)', 'body mass sqrt(`a\\`b`)'],
])('%s has the terms %s', (text, expected) => expect(labels(text).join(' ')).toBe(expected));

test.each([
  ['y~-1+a', false],
  ['y~a+0', false],
  ['y~0+a+1', true],
  ['y~a+b-(b+1)', false],
  ['y~a-0', true],
])('%s has an intercept: %s', (text, intercept) => expect(parseFormula(text).intercept).toBe(intercept));

test('arithmetic binds as in R, and a step out of the finite numbers is not undone', () => {
  const at = (text, x) => parseFormula(text).terms[0][0].quantity.over(() => Float64Array.of(x))(0);
  expect(at('I(-x^2 + 2^-1 * 3 - 8/2/2 + 2^3^2)', 3)).toBe(-9 + 1.5 - 2 + 512);
  expect([at('I(x >= 3)', 3), at('I(x < -1)', 3)]).toEqual([1, 0]);
  expect([at('I(1/log(x))', 0), at('I(sqrt(x) > 0)', -1), at('I(x^0)', NaN)]).toEqual([NaN, NaN, NaN]);
});

test.each([
  ['y ~ a +', '', /at its end: a column or a number is missing/],
  ['y ~ body mass', 'mass', /backticks/],
  ['y ~ a + system(b)', 'system', /cannot be used/],
  ['y ~ a + constructor(b)', 'constructor', /cannot be used/],
  ['y ~ a + b^2', 'b^2', /I\(…\)/],
  ['y ~ a + 2', '2', /no term/],
  ['y ~ a + (a | site)', '|', /only random effect/],
  ['y ~ log(a, 2)', 'log(a, 2)', /one argument/],
  ['y ~ a:offset(b)', 'offset(b)', /offset/],
  ['y ~ ns(a)', 'ns(a)', /df = 3/],
  ['y ~ ns(a, df = 3, degree = 2)', 'ns(a, df = 3, degree = 2)', /df = 3/],
  ['y ~ ns(a, df = 2.5)', '2.5', /whole number/],
  ['y ~ ns(a, knots = 9, Boundary.knots = c(1, 5))', '9', /between/],
  ['y ~ a ~ b', ' ~ b', /one ~/],
])('%s is refused at "%s"', (text, place, words) => {
  const fault = expect.objectContaining({
    message: expect.stringMatching(words),
    place: expect.toSatisfy(({ from, to }) => text.slice(from, to) === place),
  });
  expect(() => parseFormula(text)).toThrow(fault);
});

test('size and depth are bounded', () => {
  const names = (count) => Array.from({ length: count }, (_, i) => `x${i}`).join('+');
  expect(labels(names(1_400))).toHaveLength(1_400);
  expect(write(parseSyntax(`I(${names(1_400)})`))).toContain('x1399');
  expect(() => labels(names(1_600))).toThrow(/too long/);
  expect(() => labels('x'.repeat(1e6))).toThrow(/too long/);
  expect(() => labels(`(${names(200)})^6`)).toThrow(/too many terms/);
  for (const text of ['('.repeat(999), '-'.repeat(999), 'log('.repeat(999), 'a^'.repeat(999)])
    expect(() => labels(`${text}a`)).toThrow(/nested/);
});

test('any text gives terms or a fault with its place, and what is written reads back the same', () => {
  const pieces =
    'a b . + + - * : ^ / ( ) ) ~ , = 0 1 2 ` `x` \\ log( I( ns( c( factor( offset( df= knots= > é';
  const nearly = fc.array(fc.constantFrom(...pieces.split(' '), ' '), { maxLength: 9 });
  const texts = fc.oneof(
    fc.string({ unit: 'binary' }),
    nearly.map((parts) => parts.join('')),
  );
  let read = 0;
  const holds = (text) => {
    let terms;
    try {
      terms = labels(text);
    } catch (error) {
      expect(error).toBeInstanceOf(FormulaError);
      expect(error.place.from <= error.place.to && error.place.to <= text.length).toBe(true);
      return;
    }
    read += 1;
    expect(labels(write(parseSyntax(text)))).toEqual(terms);
  };
  fc.assert(fc.property(texts, holds), { seed: 17, numRuns: 4_000 });
  expect(read).toBeGreaterThan(100);
});

test('an expression that is written reads back as the same tree', () => {
  const operators = '| & < >= == != + - * / ^ : %in%'.split(' ');
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('a', '`NA`', '`a b`', '1e21', '.5', 'TRUE', 'NA', 'Inf', "'it\\'s'"),
      fc.string({ unit: 'binary' }).map(writeText),
      fc
        .tuple(tie('expression'), fc.constantFrom(...operators), tie('expression'))
        .map((parts) => parts.join(' ')),
      fc.tuple(fc.constantFrom('!', '-', '+'), tie('expression')).map((parts) => parts.join('')),
      fc
        .tuple(fc.constantFrom('(', 'c(1, ', 'pmin(na.rm = '), tie('expression'))
        .map((parts) => `${parts.join('')})`),
    ),
  }));
  const parse = (text) => parseSyntax(text, undefined, false);
  const shape = (tree) =>
    JSON.stringify(tree, (key, value) => (key === 'from' || key === 'to' ? undefined : value));
  const holds = (text) => shape(parse(write(parse(text)))) === shape(parse(text));
  fc.assert(fc.property(expression, holds), { seed: 25, numRuns: 1_000 });
});

test('the spline basis is that of R, beyond the boundary too', () => {
  const basis = naturalSpline([35, 47, 54, 60, 70]);
  const fromR = [
    [20, 0, 0.421397084082, -1.09563241861, 0.674235334531],
    [41, 0.0378947368421, -0.148686634299, 0.386585249178, -0.237898614879],
    [54, 0.725351170569, 0.115843953559, 0.124892677269, -0.0768570321655],
    [70, 0, -0.15503875969, 0.403100775194, 0.751937984496],
    [90, 0, -2.59689922481, 0.751937984496, 2.84496124031],
  ];
  for (const [x, ...row] of fromR)
    expect([...basis(x)]).toEqual(row.map((value) => expect.closeTo(value, 10)));
  expect(naturalSpline([35, 70])(54)[0]).toBeCloseTo(0.435254022543, 10);
});
