// Each format counts time from a day of its own, and only a variable's display format tells that it does.
import type { Variable } from './store.ts';

type ToDays = Variable['toDays'];

const SECONDS = 86_400;
/** In days before 1970. */
const [YEAR_1960, GREGORIAN] = [3_653, 141_428];

/** One division, so that a moment is the same number in every format. */
export const counting =
  (perDay: number, epoch = 0) =>
  (value: number): number =>
    (value - epoch * perDay) / perDay;

export function spssDate(format: number): ToDays {
  if ([20, 22, 23, 24, 28, 29, 30, 38, 39, 41].includes(format)) return counting(SECONDS, GREGORIAN);
  return [21, 25, 40].includes(format) ? counting(SECONDS) : undefined;
}

/** A week, month, quarter or half-year is its first day. */
export function stataDate(format: string): ToDays {
  const unit = /^%-?(?:t([cCdwmqh])|d)/.exec(format);
  if (!unit) return undefined;
  const [, letter = 'd'] = unit;
  if ('cCd'.includes(letter)) return counting(letter === 'd' ? 1 : 1000 * SECONDS, YEAR_1960);
  const months = { m: 1, q: 3, h: 6 }[letter];
  return (value) => {
    const years = Math.floor(value / 52);
    const start = months
      ? Date.UTC(1960, value * months)
      : Date.UTC(1960, 12 * years, 1 + 7 * (value - 52 * years));
    return start / (1000 * SECONDS);
  };
}

const SAS_MOMENT =
  /^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|[BE]8601(D[NTXZ]|LX)|IS8601D[NTZ]|NLDATM[A-Z]*|[A-Z]{3}DFDT)$/;
const SAS_TIME = /^(TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|([BE]|IS)8601(T[MXZ]|LZ)|NLTIM(E|AP))$/;
const SAS_DAY =
  /^(DATE|DAY|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|DOWNAME|JUL(DAY|IAN)|MON(NAME|TH|YY)|QTRR?|WEEK(DAT[EX]|DAY|[UVW])|WORDDAT[EX]|YEAR|YYMON|([BE]|IS)8601DA|NLDATE[A-Z]*|MINGUO|NENGO|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX))$/;

export function sasDate(format: string): ToDays {
  const name = format
    .slice(0, 48)
    .toUpperCase()
    .replace(/\d*\.?\d*$/, '');
  if (SAS_MOMENT.test(name)) return counting(SECONDS, YEAR_1960);
  if (SAS_TIME.test(name)) return counting(SECONDS);
  return SAS_DAY.test(name) ? counting(1, YEAR_1960) : undefined;
}
