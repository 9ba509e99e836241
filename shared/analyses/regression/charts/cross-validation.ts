import { termNames } from '#shared/design/term-groups.ts';
import { counted } from '#shared/wording.ts';
import { figure } from '#shared/model/format.ts';
import type { CrossValidation, Model } from '#shared/model/model.ts';
import {
  legend,
  LEGEND_KEY,
  plot,
  type Axis,
  type LegendEntry,
  type Plot,
} from '#shared/record/charts/plot.ts';
import {
  chart,
  COLOURS,
  curve,
  DEFAULT_WIDTH,
  element,
  line,
  REFERENCE,
  shorten,
  tooltip,
  usableWidth,
} from '#shared/record/charts/svg.ts';

const HEIGHT = 220;
/** Further curves would only thicken the band around zero. */
const MOST_CURVES = 200;

function strengthAxis({ strengths }: CrossValidation): Axis {
  return { title: 'l1 penalty', values: strengths.map(Math.log), logarithmic: true };
}

function marker({ x, top, bottom }: Plot, strength: number, { stroke }: LegendEntry): string {
  return line(x(Math.log(strength)), top, x(Math.log(strength)), bottom, { 'stroke-width': 1.5, ...stroke });
}

/** The held-out error at each strength, with the minimum and the one-standard-error choice. */
export function errorChart({ crossValidation }: Model, wantedWidth = DEFAULT_WIDTH): string | undefined {
  if (!crossValidation) return undefined;
  const width = usableWidth(wantedWidth);
  const { strengths, errors, standardErrors, best, oneStandardError } = crossValidation;
  const across = strengthAxis(crossValidation);
  const ends = errors.map((error, i) => [error - standardErrors[i], error + standardErrors[i]]);
  const frame = plot(width, HEIGHT, across, {
    title: 'Held-out deviance, ± one standard error',
    values: ends.flat(),
  });
  const { x, y } = frame;

  const points = across.values.map((at, i) =>
    Number.isFinite(errors[i])
      ? element(
          'g',
          {},
          tooltip(`l1 = ${figure(strengths[i], 3)}: ${figure(errors[i])}`),
          line(x(at), y(ends[i][0]), x(at), y(ends[i][1]), { stroke: COLOURS[0], 'stroke-opacity': '0.45' }),
          element('circle', { cx: x(at), cy: y(errors[i]), r: 2.5, fill: COLOURS[0] }),
        )
      : '',
  );
  const least = { text: `Least error: ${figure(best, 3)}`, stroke: { stroke: COLOURS[1] } };
  const simplest = { text: `Within one standard error: ${figure(oneStandardError, 3)}`, stroke: REFERENCE };
  const key = legend([least, simplest], width, frame.height);
  return chart(width, key.height, `Cross-validation error against l1. ${least.text}. ${simplest.text}.`, [
    ...frame.parts,
    marker(frame, best, least),
    marker(frame, oneStandardError, simplest),
    ...points,
    ...key.parts,
  ]);
}

/** Each term's effect as the penalty changes. The largest are named. */
export function pathChart(model: Model, wantedWidth = DEFAULT_WIDTH): string | undefined {
  if (!model.crossValidation) return undefined;
  const width = usableWidth(wantedWidth);
  const { path } = model.crossValidation;
  const spreads = new Map(
    termNames(model.features, model.study).map((name, index) => [name, model.spreads[index]]),
  );
  const curves = path
    .map(({ name: term, class: className, values }) => {
      const name = className === undefined ? term : `${className}: ${term}`;
      const effects = values.map((value) => value * (spreads.get(term) ?? 1));
      return { name, effects, size: effects.reduce((sum, effect) => sum + Math.abs(effect), 0) };
    })
    .sort((a, b) => b.size - a.size)
    .slice(0, MOST_CURVES);
  const across = strengthAxis(model.crossValidation);
  const up = {
    title: 'Coefficient × standard deviation',
    values: [0, ...curves.flatMap(({ effects }) => effects)],
  };
  const frame = plot(width, HEIGHT, across, up);

  const unnamed = { stroke: 'currentColor', 'stroke-opacity': '0.25', 'stroke-width': 1 };
  const drawn = curves.map(({ name, effects }, rank) =>
    curve(
      effects.map((effect, i) => [frame.x(across.values[i]), frame.y(effect)]),
      rank < COLOURS.length ? { stroke: COLOURS[rank] } : unnamed,
      name,
    ),
  );
  const chosen = { text: `Chosen: ${figure(model.l1, 3)}`, stroke: REFERENCE };
  const named = curves.slice(0, COLOURS.length).map(({ name }, rank) => ({
    text: shorten(name, width - LEGEND_KEY),
    stroke: { stroke: COLOURS[rank] },
  }));
  const key = legend([...named, chosen], width, frame.height);
  return chart(
    width,
    key.height,
    `Regularisation path of ${counted(path.length, model.byClass ? 'coefficient' : 'term')}. ${chosen.text}.`,
    [...frame.parts, ...drawn.reverse(), marker(frame, model.l1, chosen), ...key.parts],
  );
}
