// Which of an outcome's two values is the event, where its words or its column's name say so.
import { levelKey } from '#shared/data/table.ts';

const bare = (text: string): string =>
  text
    .normalize('NFD')
    .replace(/(?<=[a-z])\p{M}/giu, '')
    .normalize('NFC')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase();

/** A code before the words, as in "1:DECEASED", is no part of them. */
const wordsOf = (text: string): string[] => bare(text).match(/\p{L}[\p{L}\p{M}]*/gu) ?? [];

const setOf = (words: string): Set<string> => new Set(wordsOf(words));

const DEATH = setOf(`dead death died dies deceased expired fatal killed mortality nonsurvivor exitus
  tot tod verstorben gestorben mort morte décédé décédée décès muerto muerta muerte fallecido fallecida fallecimiento defunción
  morto morta deceduto deceduta decesso óbito falecido falecida dood overleden död død avliden kuollut zmarł zmarła zmarły zgon
  zemřel meghalt elhunyt öldü ölü ölüm умер умерла смерть 死亡 사망`);
const LIFE = setOf(`alive living live lived lives survived survivor survives survive surviving
  lebt lebend lebendig überlebt vivant vivante survivant vie vivo viva vivos sobreviviente sobrevivió sobrevivente vivente
  sopravvissuto levend leven levande levende lever elossa żyje żywy žije él sağ yaşıyor жив жива живой выжил 生存 存活 생존`);
const CENSORED = setOf(
  `censored cnsr zensiert censuré censurée censurado censurada censurato gecensureerd censurerad 打ち切り 删失`,
);
const HAPPENED =
  setOf(`event relapse relapsed recurrence recurred progression progressed case cases diseased disease sick ill
  abnormal malignant infected readmitted defaulted churned ereignis rezidiv krank événement récidive rechute malade cas evento
  recaída recidiva enfermo caso malato`);
const UNAFFECTED = setOf(
  `control controls healthy normal benign uninfected remission none kontrolle gesund témoin sain sano controllo controle`,
);
/** Only a time to an event makes these one. */
const FAILED = setOf('failed failure fail ausfall');
const YES = setOf(
  'yes y true t positive pos present ja oui sí sim tak ano igen da kyllä evet positiv positif positivo да 是 有 はい 예',
);
const NO = setOf(
  'no n false f negative neg absent nein non não nee nej nei nie ne nem nu ei hayır negativ négatif negativo нет 否 无 無 いいえ 아니오',
);
const NEGATION = setOf(
  'no not non without never free kein keine nicht ohne pas sans sin sem senza geen niet не без',
);
const UNKNOWN = setOf(
  'unknown unk unclear uncertain missing refused lost unbekannt inconnu desconocido sconosciuto desconhecido onbekend неизвестно 不明',
);

/** It says either way: in many data sets 1 under this name is an event. */
const UNCLEAR_NAME = /^(cens|censor|censoring|zensur|censure|censura)$/;

/** 1 for an event, −1 for its absence, and 0 if the words do not say. */
function leaningOf(text: string, isTimed: boolean): number {
  const words = wordsOf(text);
  const has = (...sets: Set<string>[]): boolean => words.some((word) => sets.some((set) => set.has(word)));
  // "Dead without disease" is a death, and "alive with disease" is not.
  const at = words.findIndex((word) => [DEATH, LIFE, CENSORED].some((set) => set.has(word)));
  const isNegated =
    (at < 0 ? words : words.slice(0, at)).some((word) => NEGATION.has(word)) ||
    (at >= 0 && words[at + 1] === 'free');
  const leaning =
    at >= 0
      ? DEATH.has(words[at])
        ? 1
        : -1
      : has(HAPPENED) || (isTimed && has(FAILED))
        ? 1
        : has(UNAFFECTED)
          ? -1
          : 0;
  return isNegated ? -leaning : leaning;
}

/** 1 for yes, −1 for no. */
function answerOf(text: string): number {
  const [key, words] = [levelKey(text), wordsOf(text)];
  if (words.length === 0) return { '1': 1, '0': -1, '-1': -1 }[key] ?? 0;
  return words.length > 1 ? 0 : Number(YES.has(words[0])) - Number(NO.has(words[0]));
}

/** Whether one is the other with "no" before it or "free" after it. */
function negates(one: string, other: string): boolean {
  const [words, plain] = [wordsOf(one), wordsOf(other).join('')];
  const kept = words.filter((word) => !NEGATION.has(word)).join('');
  return plain !== '' && ((kept === plain && words.join('') !== plain) || words.join('') === `non${plain}`);
}

export interface Outcome {
  /** Of its column. Empty if it is computed, since the expression then says what is meant. */
  name: string;
  /** Whether it ends a time to an event. */
  isTimed: boolean;
}

export type Reading =
  /** `isGuess`: only the order of the values speaks for it. */
  | { event: string; other: string; isGuess: boolean }
  /** Completes a sentence that has named both values. */
  | { conflict: string };

/** Whether a yes under this name means that there was no event. */
export const namesCensoring = ({ name, isTimed }: Outcome): boolean => isTimed && leaningOf(name, true) < 0;

/** @param values two, in order */
export function eventAmong([first, second]: readonly string[], outcome: Outcome): Reading {
  const reading = (lead: number, isGuess = false): Reading =>
    lead > 0 ? { event: second, other: first, isGuess } : { event: first, other: second, isGuess };
  const [a, b] = [first, second].map((value) => leaningOf(value, outcome.isTimed));
  if (negates(first, second) || negates(second, first))
    return reading(a === b ? (negates(first, second) ? 1 : -1) : b - a);
  if (a !== 0 && a === b && outcome.isTimed)
    return { conflict: a > 0 ? 'which both read as events' : 'of which neither reads as an event' };
  if (a !== b) {
    const isOfLife = wordsOf(outcome.name).length === 1 && LIFE.has(wordsOf(outcome.name)[0]);
    return isOfLife && !outcome.isTimed
      ? { conflict: 'and its name speaks of survival where its values speak of death' }
      : reading(b - a);
  }
  const [x, y] = [answerOf(first), answerOf(second)];
  const isYesOrNo = x * y === -1;
  if (namesCensoring(outcome))
    return isYesOrNo ? reading(x - y) : { conflict: 'and its name suggests that it marks the censored rows' };
  const isUnclear = outcome.isTimed && UNCLEAR_NAME.test(wordsOf(outcome.name).join(' '));
  return isYesOrNo ? reading(y - x, isUnclear) : reading(1, true);
}

/** For an event column with one value. */
export function isEvent(value: string, outcome: Outcome): boolean {
  return (leaningOf(value, true) || answerOf(value) * (namesCensoring(outcome) ? -1 : 1)) > 0;
}

/** Whether both are a bare word for death, as Dead and Died are. */
export const areBothDeath = (one: string, other: string): boolean =>
  [one, other].map(wordsOf).every((words) => words.length === 1 && DEATH.has(words[0]));

export const isUnknown = (value: string): boolean => wordsOf(value).some((word) => UNKNOWN.has(word));
