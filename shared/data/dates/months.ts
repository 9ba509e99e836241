import { bareWords } from '#shared/data/cells/no-value.ts';

/** Each month's names without accents, and those short forms that are no beginning of a name. */
const NAMES = [
  'january januar janner janvier enero gennaio janeiro januari gener ianuarie styczen stycznia leden ledna tammikuu tammikuuta ocak январь января січень січня ιανουαριου',
  'february februar fevrier febrero febbraio fevereiro februari febrer februarie luty lutego unor unora helmikuu helmikuuta subat февраль февраля лютий лютого φεβρουαριου',
  'march marz maerz mrz mars marzo marco maart mrt marts marc martie marcius marzec marca brezen brezna maaliskuu maaliskuuta mart март марта березень березня μαρτιου',
  'april avril abril aprile aprilie aprilis kwiecien kwietnia duben dubna huhtikuu huhtikuuta nisan апрель апреля квітень квітня απριλιου',
  'may mai mayo maggio maio mei maj maig majus maja kveten kvetna toukokuu toukokuuta mayıs mayis май мая травень травня μαιου',
  'june juni juin junio giugno junho juny iunie junius czerwiec czerwca cerven cervna kesakuu kesakuuta haziran июнь июня червень червня ιουνιου',
  'july juli juillet julio luglio julho juliol iulie julius lipiec lipca cervenec cervence heinakuu heinakuuta temmuz июль июля липень липня ιουλιου',
  'august aout agosto augustus augusti agost ag augusztus sierpien sierpnia srpen srpna elokuu elokuuta agustos август августа серпень серпня αυγουστου',
  'september septembre septiembre setiembre settembre setembro setembre septembrie szeptember wrzesien wrzesnia zari syyskuu syyskuuta eylul сентябрь сентября вересень вересня σεπτεμβριου',
  'october oktober octobre octubre ottobre outubro octombrie pazdziernik pazdziernika rijen rijna lokakuu lokakuuta ekim октябрь октября жовтень жовтня οκτωβριου',
  'november novembre noviembre novembro noiembrie listopad listopada listopadu marraskuu marraskuuta kasım kasim ноябрь ноября листопад листопада νοεμβριου',
  'december dezember decembre diciembre dicembre dezembro desember desembre decembrie grudzien grudnia prosinec prosince joulukuu joulukuuta aralık aralik декабрь декабря грудень грудня δεκεμβριου',
];
const SHORTEST = 3;

let months: Map<string, number> | undefined;

/** A beginning that two months share, such as `jui`, names neither. */
function allMonths(): Map<string, number> {
  const names = NAMES.flatMap((line, index) =>
    line.split(' ').map((name) => [bareWords(name), index + 1] as const),
  );
  const found = new Map<string, number>();
  for (const [name, month] of names) {
    for (let length = SHORTEST; length < name.length; length++) {
      const start = name.slice(0, length);
      found.set(start, (found.get(start) ?? month) === month ? month : 0);
    }
  }
  // Finnish November starts as March does elsewhere.
  return new Map([...found, ...names, ['mar', 3]]);
}

/** From 1 to 12; 0 if the word names no month. */
export function monthOf(word: string): number {
  months ??= allMonths();
  return months.get(word) ?? months.get(bareWords(word)) ?? 0;
}
