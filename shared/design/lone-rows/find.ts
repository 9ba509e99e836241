// A site's check of its own rows. It needs nobody's honesty, and sends nothing.
import type { Table } from '#shared/data/table.ts';
import { ownEncodingOf } from '#shared/design/encoding.ts';
import { sampleOf, type Sample } from '#shared/design/sample.ts';
import { InputError } from '#shared/errors.ts';
import { loneRowsRule, type Demands } from '#shared/privacy/demands.ts';
import { earlierSets, type ReleasedRows } from '#shared/release/row-sets.ts';
import { bindShard, type Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import { counted } from '#shared/wording.ts';
import { loneRowsOf } from './leverage.ts';
import { matrixOf, setsOf, valuesOf } from './matrix.ts';
import type { Step } from '#shared/cohort/steps.ts';

const [NAMED_CAUSES, NAMED_LINES] = [4, 6];
const COVER =
  'Only similar rows at other sites would hide that, and this site cannot know whether there are any.';

/** For this site's eyes only. */
export interface LoneRows {
  /** Of the file, in order. */
  lines: number[];
  /** Which they are, and what could be learnt. */
  message: string;
}

function linesWords(lines: readonly number[]): string {
  const named = lines.slice(0, NAMED_LINES).map(String);
  if (lines.length > NAMED_LINES) named.push(`${lines.length - NAMED_LINES} more`);
  return `line${lines.length > 1 ? 's' : ''} ${new Intl.ListFormat('en-GB').format(named)}`;
}

function wordsOf(byCause: ReadonlyMap<string, number[]>, rows: number): string {
  const clauses = [...byCause]
    .slice(0, NAMED_CAUSES)
    .map(([cause, lines]) => `${linesWords(lines)} ${cause}`);
  const rest = [...byCause.values()].slice(NAMED_CAUSES).flat();
  if (rest.length > 0) clauses.push(`${linesWords(rest)} in other ways`);
  const [stand, those] = rows > 1 ? ['stand', 'each such row’s'] : ['stands', 'that row’s'];
  return `In your file ${counted(rows, 'row')} ${stand} alone: ${clauses.join('; ')}. Your sums can be combined to give ${those} values in the study’s columns. ${COVER}`;
}

export function findLoneRows(
  table: Table,
  study: Study,
  binding: Binding,
  sample: Sample,
  released: readonly ReleasedRows[] = [],
): LoneRows | undefined {
  const values = valuesOf(study, binding, sample);
  return loneRowsIn(
    matrixOf(
      values,
      sample.fitted.rows.weights,
      setsOf(table, study, binding, sample),
      earlierSets(table, released),
    ),
  );
}

/** For an analysis that sums no products of columns, so that only its sets of rows, steps and weights can set a row apart. */
export function loneRowsAmong(
  table: Table,
  sets: readonly Uint32Array[],
  { steps, weights }: { steps: readonly Step[]; weights?: Float64Array },
  released: readonly ReleasedRows[],
): LoneRows | undefined {
  const values = steps
    .filter(({ isCondition, isOperand }) => isCondition || isOperand)
    .map(({ text, at }) => ({
      cause: `in "${text}"`,
      values: new Float64Array(sets[0].length).map((_, row) => at(row)),
    }));
  return loneRowsIn(matrixOf(values, weights, sets, earlierSets(table, released)));
}

function loneRowsIn(matrix: ReturnType<typeof matrixOf>): LoneRows | undefined {
  const found = loneRowsOf(matrix);
  if (found.length === 0) return undefined;
  const lines = found.map(({ row }) => matrix.lines[row]).sort((a, b) => a - b);
  if (2 * found.filter(({ row }) => row < matrix.fitted).length > matrix.fitted) {
    const message = `With ${counted(matrix.fitted, 'row')}, your site has too few for this study: ${found.length < matrix.fitted ? 'most of them stand' : 'each stands'} alone. Your sums can be combined to give a row’s values in the study’s columns. ${COVER}`;
    return { lines, message };
  }
  const byCause = new Map<string, number[]>();
  for (const lone of found) {
    const cause = matrix.causeOf(lone);
    byCause.set(cause, [...(byCause.get(cause) ?? []), matrix.lines[lone.row]]);
  }
  return { lines, message: wordsOf(byCause, lines.length) };
}

/** Which rows are drawn depends on the seat, so before the run any may be the one. */
function drawnAlone(
  table: Table,
  { holdout, crossValidation }: Study,
  { usable }: Binding,
): LoneRows | undefined {
  const folds = crossValidation?.folds;
  const where =
    (holdout > 0 && holdout * usable.length < 2 && 'held out') ||
    (typeof folds === 'number' && Math.floor((1 - holdout) * usable.length) < 2 * folds && 'in a fold');
  if (!where || usable.length === 0) return undefined;
  return {
    lines: Array.from(usable, (row) => table.lines[row]),
    message: `So few of your rows are ${where} that one may stand alone there, and any line may be drawn. Your sums would then give that row’s values in the study’s columns. ${COVER}`,
  };
}

/** The check before Ready, by this site's own levels and quantiles. Nothing where it does not apply. */
export function loneRowsBefore(
  table: Table,
  study: Study,
  demands: Demands = {},
  released: readonly ReleasedRows[] = [],
): LoneRows | undefined {
  if (!loneRowsRule(study, demands)) return undefined;
  try {
    const binding = bindShard(table, study);
    const whole = { ...study, holdout: 0, crossValidation: null };
    const found = findLoneRows(
      table,
      whole,
      binding,
      sampleOf(whole, binding, ownEncodingOf(study, binding)),
      released,
    );
    const drawn = drawnAlone(table, study, binding);
    if (!found || !drawn || 2 * found.lines.length > drawn.lines.length) return found ?? drawn;
    const lines = [...new Set([...found.lines, ...drawn.lines])].sort((a, b) => a - b);
    return { lines, message: `${found.message.replace(COVER, '')}${drawn.message}` };
  } catch (error) {
    // A shard that does not fit the study cannot take part at all, and its review says why.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function refusalOver({ name }: Table, { message }: LoneRows): InputError {
  return new InputError(
    `${name}: ${message} So the run was stopped before any sum of your values left. Have the study changed, or allow lone rows to rely on the other sites as cover.`,
    'A row of its file stands alone in this study, so its sums would show that row. Change the study, or ask it to rely on the other sites as cover.',
  );
}
