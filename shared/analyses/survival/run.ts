import type { Intake, Lane } from '#shared/analyses/analysis.ts';
import { plainUse } from '#shared/analyses/use.ts';
import { levelKey, type Table } from '#shared/data/table.ts';
import { classesOf, responsesOf } from '#shared/design/encoding.ts';
import { settleTies } from '#shared/design/times.ts';
import { InputError } from '#shared/errors.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { rounded } from '#shared/model/format.ts';
import { shareOf } from '#shared/network/shares.ts';
import { pick } from '#shared/optim/vectors.ts';
import { USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import { LEVEL_NAMES } from '#shared/release/declared/opening.ts';
import { bindShard, type Binding } from '#shared/study/bind.ts';
import { allRows, inOrder } from '#shared/study/levels.ts';
import { usedColumns } from '#shared/study/review.ts';
import type { Study } from '#shared/study/study.ts';
import { COMPETING, EVENT, pooledGrid } from './grid.ts';
import { medianOf, pooledLifeTables, type LifeTable } from './life-table.ts';
import { logRankTerms, logRankTest } from './log-rank.ts';
import { LOG_RANK } from './releases.ts';
import type { CurveGroup, Curves } from './result.ts';
import { studyOf, type CurvesSpec } from './spec.ts';

const MAX_GROUPS = 12;
const TOO_MANY = `has over ${MAX_GROUPS} values, too many for curves. Group them, as with cut.`;

type Category = NonNullable<Intake['categories']>[number];

export function intakeOf(study: Study, table: Table): Intake & { binding: Binding; by?: Category } {
  const binding = bindShard(table, study);
  const [{ usable }, [by, outcome]] = [
    binding,
    [binding.features[0], binding.target] as (Category | undefined)[],
  ];
  if (by && by.levels.length > MAX_GROUPS)
    throw new InputError(
      `${table.name}: column "${by.name}" ${TOO_MANY}`,
      `Its column "${by.name}" ${TOO_MANY}`,
    );
  return {
    ...plainUse(table, usedColumns(study), usable),
    groups: by?.levels.map((_, code) => allRows(usable.length).filter((place) => by.codes[place] === code)),
    categories: [study.positive.length === 0 && outcome, by].flatMap((each) => each || []),
    binding,
    by,
  };
}

function groupOf({ rows, events, points }: LifeTable, personTime: number, spec: CurvesSpec): CurveGroup {
  const at = (part: 'survival' | 'incidence'): (number | null)[] =>
    spec.times.map((asked) => points.find(({ time }) => time === asked)?.[part].estimate ?? null);
  const competes = spec.competing.length > 0;
  return {
    rows,
    events,
    personTime: events === null ? null : rounded(personTime),
    survival: at('survival'),
    ...(competes && { incidence: at('incidence') }),
    median: {
      estimate: medianOf(points, 'estimate'),
      lower: medianOf(points, 'lower'),
      upper: medianOf(points, 'upper'),
    },
    points: points.map(({ incidence, ...point }) => (competes ? { ...point, incidence } : point)),
  };
}

export async function runCurves(spec: CurvesSpec, lane: Lane): Promise<Curves> {
  const [{ gate, table }, study] = [lane, studyOf(spec)];
  const own = intakeOf(study, table);
  const { binding, by, categories = [] } = own;
  const agreed = await gate.agreeOnLevels({
    columns: categories.map(({ name, levels }) => ({ name, levels, release: LEVEL_NAMES })),
  });
  const classes = classesOf(study, study.positive.length > 0 ? [] : inOrder(agreed.levels[0]))!;
  const levels = by ? inOrder(agreed.levels.at(-1)!, by.order) : ['all'];
  if (by && levels.length > MAX_GROUPS) throw new InputError(`Across the sites, "${by.name}" ${TOO_MANY}`);
  if (by && levels.length < 2)
    throw new InputError(
      `"${by.name}" has one value, so there are no groups to compare. For one curve, write ~ 1.`,
    );

  const places = by?.levels.map((level) => levels.map(levelKey).indexOf(levelKey(level)));
  const codes = allRows(own.rows.length).map((place) => places?.[by!.codes[place]] ?? 0);
  const competing = responsesOf(binding, { classes: { positive: spec.competing, negative: [] } });
  const kinds = responsesOf(binding, { classes }).map(
    (isEvent, place) => isEvent * EVENT + competing[place] * COMPETING,
  );
  const endings = { times: settleTies(pick(binding.times!, own.rows)), kinds };
  await lane.count(own, [
    { columns: [study.target], at: (place) => endings.times[place] },
    ...(by ? levels : []).map((_, code) => ({
      columns: [by!.name],
      at: (place: number) => Number(codes[place] === code),
    })),
  ]);

  const minimum = lane.minimum() ?? USUAL_MINIMUM;
  const grid = await pooledGrid(gate, endings, spec.times, minimum);
  const grouping = { groups: levels.length, groupOf: (place: number) => codes[place] };
  const tables = await pooledLifeTables(gate, grid, endings, grouping, spec.times, minimum);
  // With few events in a group, these sums would tell when they came.
  const isWithheld = tables.map(({ events }) => events === null);
  const followed = new Float64Array(levels.length);
  codes.forEach((code, place) => (followed[code] += isWithheld[code] ? 0 : endings.times[place]));
  const terms = by && !isWithheld.includes(true) ? logRankTerms(endings, codes, levels.length) : [];
  const [personTime, ...pooled] = await gate.sum(
    LOG_RANK,
    [followed, ...terms].map((values) => shareOf(gate, values, WIDE)),
  );
  const logRank = pooled.length > 0 && logRankTest(pooled);
  return {
    time: study.target,
    event: study.event!,
    positive: classes.positive,
    competing: spec.competing,
    ...(by && { by: by.name }),
    levels,
    times: spec.times,
    ticks: grid.ticks,
    sites: [...gate.seat.names],
    minimum,
    groups: Object.fromEntries(levels.map((level, at) => [level, groupOf(tables[at], personTime[at], spec)])),
    ...(logRank && { logRank }),
  };
}
