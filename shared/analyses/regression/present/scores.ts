import { figure } from '#shared/model/format.ts';
import type { Evaluation } from '#shared/model/model.ts';

export type Figures = (readonly [name: string, value: string])[];

/** The measures that apply to these scores, in words and figures, the most telling first. */
export function measuresOf({ accuracy, roc, concordance, r2, rmse, loss }: Evaluation): Figures {
  const measures = {
    Accuracy: accuracy === undefined ? undefined : `${(100 * accuracy).toFixed(1)}%`,
    AUC: roc?.auc.toFixed(3),
    Concordance: concordance?.toFixed(3),
    'R²': r2?.toFixed(3),
    RMSE: rmse === undefined ? undefined : figure(rmse),
    'Mean loss': figure(loss),
  };
  return Object.entries(measures).flatMap(([name, value]) => (value ? [[name, value] as const] : []));
}

export const inALine = (figures: Figures): string =>
  figures.map(([name, value]) => `${name} ${value}`).join(' · ');
