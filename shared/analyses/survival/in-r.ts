import { isAmong, rowLines, siteColumn } from '#shared/analyses/regression/r/rows.ts';
import { writeName } from '#shared/formula/write.ts';
import { rColumn, rComment, rVector } from '#shared/record/r-text.ts';
import { present } from '#shared/wording.ts';
import type { Curves } from './result.ts';
import { studyOf, type CurvesSpec } from './spec.ts';

export function curvesInR(
  spec: CurvesSpec,
  { by, levels, positive, competing, sites, times, logRank }: Curves,
): string {
  const study = studyOf(spec);
  const rows = { study, sites, features: by ? [{ name: by, type: 'categorical' as const, levels }] : [] };
  const [site, group, event] = [siteColumn(rows), by ? writeName(by) : '1', study.event!];
  const kind = `${isAmong(event, positive)}${competing.length > 0 ? ` + 2 * ${isAmong(event, competing)}` : ''}`;
  const surv = (status: string): string => `Surv(${writeName(study.target)}, ${status}) ~ ${group}`;
  return present([
    'library(survival)',
    rComment(
      `R uses the exact times, so its curves differ a little.${site ? ` The column “${site}” names each row’s site.` : ''}`,
    ),
    ...rowLines(rows, 'd'),
    `${rColumn(event)} <- ${kind}`,
    `curves <- survfit(${surv(competing.length > 0 ? `factor(${writeName(event)}, 0:2)` : writeName(event))}, d, conf.type = "log-log")`,
    'print(curves)',
    times.length > 0 && `print(summary(curves, times = ${rVector(times)}))`,
    logRank &&
      `print(test <- survdiff(${surv(`${writeName(event)} == 1`)}${site ? ` + strata(${site})` : ''}, d))`,
  ]).join('\n');
}
