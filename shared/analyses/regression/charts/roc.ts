import type { Model } from '#shared/model/model.ts';
import { plot } from '#shared/record/charts/plot.ts';
import {
  chart,
  COLOURS,
  curve,
  DEFAULT_WIDTH,
  label,
  line,
  REFERENCE,
  usableWidth,
} from '#shared/record/charts/svg.ts';

/** The chart is square, so it stops growing here. */
const WIDEST = 380;

export function rocChart({ holdout }: Model, wantedWidth = DEFAULT_WIDTH): string | undefined {
  if (!holdout?.roc) return undefined;
  const width = Math.min(WIDEST, usableWidth(wantedWidth));
  const { x, y, height, parts } = plot(
    width,
    width - 50,
    { title: 'False positive rate', values: [0, 1] },
    { title: 'True positive rate', values: [0, 1] },
  );
  const auc = `AUC ${holdout.roc.auc.toFixed(3)}`;
  return chart(width, height, `ROC curve on the held-out rows. ${auc}.`, [
    ...parts,
    line(x(0), y(0), x(1), y(1), REFERENCE),
    curve(
      holdout.roc.points.map(([falseRate, trueRate]) => [x(falseRate), y(trueRate)]),
      { stroke: COLOURS[0] },
    ),
    label(x(0.96), y(0.08), auc, 'end', { 'font-weight': 600 }),
  ]);
}
