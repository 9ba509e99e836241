import { estimateText, mapped, percentText, waldOf } from '#shared/model/estimate.ts';
import { figure, pFigure } from '#shared/model/format.ts';
import { blocksOf, drawing, note, table, text, type Block, type Grid } from '#shared/record/blocks.ts';
import { listed, present } from '#shared/wording.ts';
import { curvesChart, nameOf } from './chart.ts';
import type { CurveGroup, Curves } from './result.ts';

const whole = (count: number | null): string =>
  count?.toLocaleString('en', { maximumFractionDigits: 1 }) ?? '–';

function medianText({ median: { estimate, lower, upper }, events }: CurveGroup): string {
  const said = (time: number | null): string => (time === null ? 'not reached' : figure(time, 3));
  if (events === null) return '–';
  return estimate === null ? said(null) : `${said(estimate)} (${said(lower)} to ${said(upper)})`;
}

function summaryGrid(curves: Curves): Grid {
  const { levels, groups, competing, time } = curves;
  const rates = levels.map((level) => {
    const { events, personTime } = groups[level];
    return events && personTime ? waldOf(Math.log(events / personTime), 1 / Math.sqrt(events)) : undefined;
  });
  const least = Math.min(0, ...rates.flatMap((rate) => rate?.estimate ?? []));
  const per = 10 ** Math.ceil(-least / Math.LN10);
  return {
    title: 'Events and follow-up',
    rows: [
      [
        'Group',
        'Rows',
        'Events',
        'Person-time',
        `Events per ${whole(per)}`,
        competing.length > 0 ? 'Median time to any event' : 'Median time',
      ],
      ...levels.map((level, at) => [
        nameOf(curves, level),
        ...[groups[level].rows, groups[level].events, groups[level].personTime].map(whole),
        estimateText(rates[at] && mapped(rates[at], (log) => per * Math.exp(log))),
        medianText(groups[level]),
      ]),
    ],
    note: `Times are in the unit of "${time}", and rates are per ${whole(per)} of person-time. In brackets: 95% intervals.`,
  };
}

function timesGrid(curves: Curves): Grid {
  const { levels, groups, times, competing } = curves;
  const cells = levels.map((level) =>
    times.map((asked) => {
      const point = groups[level].points.find(({ time }) => time === asked);
      return percentText(point?.incidence ?? point?.survival);
    }),
  );
  const title = competing.length > 0 ? 'Cumulative incidence' : 'Survival';
  return {
    title: `${title} at chosen times`,
    rows: [
      [`${title}, % (95% interval)`, ...times.map((time) => `At time ${time}`)],
      ...levels.map((level, at) => [nameOf(curves, level), ...cells[at]]),
    ],
    note: cells.flat().includes('–')
      ? 'A dash is for a time beyond the follow-up, or with too few rows ending between it and another.'
      : undefined,
  };
}

const eventWords = ({ event, positive, competing }: Curves): string =>
  `An event is ${listed(positive)} in "${event}"${competing.length > 0 ? `, a competing event is ${listed(competing)},` : ','} and other rows are censored.`;

const testName = ({ sites, competing }: Curves): string =>
  `log-rank test${competing.length > 0 ? ' of the cause-specific hazard' : ''}${sites.length > 1 ? ', stratified by site' : ''}`;

export function presentCurves(curves: Curves): Block[] {
  const { logRank, levels, groups, minimum, by, sites } = curves;
  const withheld = levels.filter((level) => groups[level].events === null);
  return blocksOf(
    drawing(
      (width) => curvesChart(curves, width),
      `Life-table estimates of ${curves.competing.length > 0 ? 'cumulative incidence' : 'the share with no event yet'}, with 95% intervals at each time.`,
    ),
    table(summaryGrid(curves)),
    curves.times.length > 0 && table(timesGrid(curves)),
    text(
      logRank &&
        `The ${testName(curves)}: χ² = ${logRank.chiSquared.toFixed(2)} on ${logRank.degreesOfFreedom} df, p ${pFigure(logRank.pValue).replace(/^(?!<)/, '= ')}.`,
    ),
    withheld.length > 0
      ? note(
          `${listed(withheld)}: fewer than ${minimum} events, so the curve and the test are withheld.`,
          'warning',
        )
      : note(
          Boolean(by) && !logRank && 'There is no test, since no site has two groups at risk at an event.',
        ),
    note(eventWords(curves)),
    note(
      Boolean(logRank) &&
        sites.length > 1 &&
        'The curves pool the sites and the test compares within them, so the two can disagree.',
    ),
  );
}

export const methodsOf = (curves: Curves): string[] =>
  present([
    `${curves.competing.length > 0 ? 'Cumulative incidence' : 'Survival'} over "${curves.time}"${curves.by ? `, by "${curves.by}",` : ''} was estimated by the life-table method on a grid common to all sites, with 95% log–log bands.`,
    eventWords(curves),
    curves.minimum > 1 &&
      `Intervals were joined until each had no event or at least ${curves.minimum}, and medians were interpolated.`,
    curves.logRank && `Groups were compared by the ${testName(curves)}.`,
  ]);
