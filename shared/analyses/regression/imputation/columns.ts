// The table that the imputation models work on: the outcome, each feature as it is, and a column of ones.
import { cellsOf } from '#shared/design/cells.ts';
import type { Design } from '#shared/design/design.ts';
import { responsesOf } from '#shared/design/encoding.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { columnsIn, nodesOf } from '#shared/formula/syntax.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { countsShare, shareOf } from '#shared/network/shares.ts';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { blocksOf } from '#shared/optim/risk-blocks.ts';
import { RiskSets } from '#shared/optim/risk-sets.ts';
import { pick } from '#shared/optim/vectors.ts';
import type { Gate } from '#shared/release/gate.ts';
import { MAX_DENSE } from '#shared/solvers/curvature.ts';
import type { Binding } from '#shared/study/bind.ts';
import { computedIn } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { allRows } from '#shared/study/levels.ts';
import type { Study } from '#shared/study/study.ts';
import type { Gaps } from './gaps.ts';
import { IMPUTATION_MODELS } from './releases.ts';

interface Variable {
  /** Standardised numbers, or the indices of classes. Any value may stand in a gap. */
  values: Float64Array;
  /** Present for classes, of which each but the first has a column. */
  classes?: number;
  /** The way back to a feature's cell, or to the index of its level. */
  cellOf(value: number): number;
}

export interface Incomplete extends Variable {
  feature: number;
  columns: number[];
  isObserved: Float64Array;
  /** This site's rows that lack it. */
  gaps: Int32Array;
  /** The rows that have it, at all sites. */
  pooledRows: number;
}

export interface Workspace {
  /** All imputations share it: each writes its own cells into the gaps before it computes. */
  rows: Rows;
  /** Those with the fewest gaps first. */
  incomplete: Incomplete[];
}

export function write(
  { values, stride }: Rows,
  row: number,
  { columns, classes }: Pick<Incomplete, 'columns' | 'classes'>,
  value: number,
): void {
  for (let k = 0; k < columns.length; k++)
    values[row * stride + columns[k]] = classes ? Number(value === k + 1) : value;
}

/** Without the outcome, imputed cells would pull every coefficient toward 0. A time stands as its Nelson–Aalen hazard. */
function outcomeOf(
  study: Study,
  binding: Binding,
  design: Design,
): { numbers: Float64Array[]; classes: Variable[] } {
  const { rows, classNames, classes } = design;
  const [response, count] = [responsesOf(binding, design), classNames?.length ?? (classes && 2)];
  const hazards =
    rows.times &&
    new RiskSets(blocksOf(rows), new Float64Array(rows.count))
      .slopes()
      .map((slope, i) => slope + response[i]);
  const amounts =
    !count && (FAMILIES[study.loss].loss?.mean === Math.exp ? response.map(Math.log1p) : response);
  const exposures = binding.exposure && pick(binding.exposure, binding.usable).map(Math.log);
  return {
    numbers: [hazards, amounts, exposures, rows.weights].filter((values) => values instanceof Float64Array),
    classes: count ? [{ values: response, classes: count, cellOf: Number }] : [],
  };
}

/** The columns under a logarithm or a root, which an imputed value must not take below 0. */
const positiveColumns = ({ formula }: Study): string[] =>
  computedIn(formulaOf(formula, []))
    .flatMap(({ tree }) => nodesOf(tree))
    .flatMap((node) => (node.kind === 'call' && /^(log|sqrt)/.test(node.name) ? columnsIn(node) : []))
    .map(({ name }) => name);

/** One sum says which numbers are codes or positive, and another standardises the rest. A gap is NaN. */
async function numberVariables(
  gate: Gate,
  columns: readonly { cells: Float64Array; mean: number; staysPositive?: boolean }[],
): Promise<Variable[]> {
  const tests = [
    (x: number) => x !== 0 && x !== 1,
    (x: number) => x !== 1 && x !== 2,
    (x: number) => x <= 0,
    (x: number) => x < 0,
  ];
  const [notZeroOne, notOneTwo, notPositive, negative] = await gate.sum(
    IMPUTATION_MODELS,
    tests.map((test) =>
      countsShare(columns.map(({ cells }) => Number(cells.some((x) => !Number.isNaN(x) && test(x))))),
    ),
  );
  const isLogged = columns.map(({ staysPositive }, j) => staysPositive && !notPositive[j]);
  const apart = columns.map(({ cells, mean }, j) =>
    cells.map((x) => (isLogged[j] ? Math.log(x / mean) : x - mean)),
  );
  const moments = await gate.sum(
    IMPUTATION_MODELS,
    apart.map((values) => {
      const present = values.filter((x) => !Number.isNaN(x));
      return shareOf(
        gate,
        [0, 1, 2].map((power) => present.reduce((sum, x) => sum + x ** power, 0)),
        WIDE,
      );
    }),
  );
  return columns.map(({ cells, mean, staysPositive }, j): Variable => {
    const low = [notZeroOne, notOneTwo].findIndex((others) => !others[j]);
    const [centre, square] = [1, 2].map((power) => moments[j][power] / moments[j][0]);
    const spread = Math.sqrt(Math.max(0, square - centre * centre));
    if (low >= 0 && spread > 0)
      return { values: cells.map((x) => x - low || 0), classes: 2, cellOf: (value) => value + low };
    const least = staysPositive && !negative[j] ? 0 : -Infinity;
    return {
      values: apart[j].map((x) => (spread && (x - centre) / spread) || 0),
      cellOf: (value) =>
        isLogged[j]
          ? mean * Math.exp(centre + spread * value)
          : Math.max(least, mean + centre + spread * value),
    };
  });
}

export async function workspaceOf(
  gate: Gate,
  study: Study,
  binding: Binding,
  design: Design,
  { isObserved, missing }: Gaps,
): Promise<Workspace> {
  const all = allRows(binding.usable.length);
  const [outcome, positive, cells] = [
    outcomeOf(study, binding, design),
    positiveColumns(study),
    cellsOf(binding, design, all),
  ];
  const numbers = await numberVariables(gate, [
    ...outcome.numbers.map((values) => ({ cells: values, mean: design.scaling.responseCentre })),
    ...design.features.flatMap((feature, j) => {
      const bound = binding.features[j];
      return feature.type === 'numeric' && bound.type === 'numeric'
        ? {
            cells: pick(bound.values, binding.usable),
            mean: feature.fill!,
            staysPositive: positive.includes(feature.name),
          }
        : [];
    }),
  ]);
  const known = [...outcome.classes, ...numbers.splice(0, outcome.numbers.length)];
  const features = design.features.map((feature, j): Variable =>
    feature.type === 'numeric'
      ? numbers.shift()!
      : { values: Float64Array.from(cells.levels(j)), classes: feature.levels.length, cellOf: Number },
  );
  let width = 0;
  const placed = [...features, ...known].map((variable) => ({
    ...variable,
    columns: Array.from({ length: (variable.classes ?? 2) - 1 }, () => width++),
  }));
  const rows = allocateRows(all.length, width + 1);
  for (const variable of [...placed, { values: new Float64Array(all.length).fill(1), columns: [width] }])
    variable.values.forEach((value, row) => write(rows, row, variable, value));

  const incomplete = features.flatMap(({ classes }, feature): Incomplete[] => {
    const [{ name }, pooledRows] = [study.features[feature], design.pooled.count - missing[feature]];
    if (missing[feature] === 0) return [];
    const { columns } = placed[feature];
    const others = width + 1 - columns.length;
    if (pooledRows <= others + 1 || columns.length * others > MAX_DENSE)
      throw InputError.remedied(
        `"${name}" cannot be imputed: it has too ${classes && pooledRows > others + 1 ? 'many levels' : 'few values'} for a model of ${others} terms. Leave it out, or use fewer terms.`,
        { setting: 'ignore', column: name },
      );
    return [
      {
        ...placed[feature],
        feature,
        pooledRows,
        isObserved: isObserved[feature],
        gaps: all.filter((row) => !isObserved[feature][row]),
      },
    ];
  });
  return { rows, incomplete: incomplete.sort((a, b) => b.pooledRows - a.pooledRows) };
}
