import { distance } from 'fastest-levenshtein';
import { levelKey } from '#shared/data/table.ts';

/** Each value is tried against each other, so longer lists get no suggestion. */
const MOST_PAIRS = 10_000;
const SHORTEST_MISSPELT = 5;

/** Ways to write a pair of opposites, as keys, the lower first. */
const WORD_PAIRS = [
  ['no', 'yes'],
  ['n', 'y'],
  ['f', 't'],
];
export const CODE_PAIRS = [
  ['0', '1'],
  ['1', '2'],
  ['-1', '1'],
];

const bare = (key: string): string =>
  key.normalize('NFD').replace(/\p{M}|(?<=\p{L})[\s._'’-]+(?=[\p{L}\p{N}]|$)/gu, '');
const isWord = (key: string): boolean => /^[\p{L}\s.'’-]+$/u.test(key) && !/^[ivx]+$/.test(key);

function isOtherPunctuation(a: string, b: string): boolean {
  // A last dash may be a sign, as in a blood group.
  return bare(a) === bare(b) && a.endsWith('-') === b.endsWith('-');
}

function isSameAnswer(a: string, b: string): boolean {
  return [0, 1].some((side) => [a, b].every((key) => WORD_PAIRS.slice(0, 2).some((p) => p[side] === key)));
}

/** F for Female and pos for positive, but not A for AB, North for Northeast or No for Normal. */
function isAbbreviation(a: string, b: string): boolean {
  const [short, long] = [bare(a), bare(b)].sort((x, y) => x.length - y.length);
  const isCut = long.startsWith(short) && long.length >= Math.max(3, 2 * short.length);
  return isCut && isWord(a) && isWord(b) && short !== 'no' && short !== '';
}

/** One slip within one long word: not grade A for grade B, nor atypical for typical. */
function isMisspelling(a: string, b: string): boolean {
  const [ours, theirs] = [a.split(' '), b.split(' ')];
  const differing = ours.flatMap((word, i) => (word === theirs[i] ? [] : [[word, theirs[i]]]));
  if (ours.length !== theirs.length || differing.length !== 1) return false;
  const [[x, y]] = differing;
  if (![x, y].every((word) => /^\p{L}+$/u.test(word) && word.length >= SHORTEST_MISSPELT)) return false;
  const isSwap = [...x].some((_, i) => x.slice(0, i) + x[i + 1] + x[i] + x.slice(i + 2) === y);
  // Names such as groupA and groupB differ in their last letter by design.
  const isSeries = x.slice(0, -1) === y.slice(0, -1);
  return x[0] === y[0] && !isSeries && (isSwap || distance(x, y) === 1);
}

/** Two codings of a pair of opposites, matched lower to lower. */
function matchPairs(own: string[], expected: string[]): [string, string][] {
  const [from, to] = [own, expected].map((keys) =>
    [...WORD_PAIRS, ...CODE_PAIRS].find(
      (pair) => keys.length === 2 && pair.every((key) => keys.includes(key)),
    ),
  );
  return from && to ? from.map((key, side) => [key, to[side]]) : [];
}

const ROMAN = ['i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix', 'x'];

/** 1, 2, 3 for I, II, III, or the reverse. */
function matchNumerals(own: string[], expected: string[]): [string, string][] {
  const otherOf = (key: string): string => ROMAN[Number(key) - 1] ?? String(ROMAN.indexOf(key) + 1 || NaN);
  const isMatch =
    own.length > 1 && own.every((key) => !expected.includes(key) && expected.includes(otherOf(key)));
  return isMatch ? own.map((key) => [key, otherOf(key)]) : [];
}

function matchWords(own: string[], expected: string[]): [string, string][] {
  const strange = own.filter((key) => !expected.includes(key));
  if (strange.length * expected.length > MOST_PAIRS) return [];
  return strange.flatMap((key): [string, string][] => {
    const isVacant = (other: string): boolean => !own.includes(other);
    const rules = [
      (other: string) => isOtherPunctuation(key, other) || isSameAnswer(key, other),
      (other: string) => isVacant(other) && isMisspelling(key, other),
      (other: string) =>
        isVacant(other) &&
        isAbbreviation(key, other) &&
        strange.every((rival) => rival === key || !isAbbreviation(rival, other)),
    ];
    const matches = rules.map((rule) => expected.filter(rule)).find(({ length }) => length > 0);
    return matches?.length === 1 ? [[key, matches[0]]] : [];
  });
}

/**
 * Which of a file's values seem to be other spellings of the expected ones. Values that already match, and those
 * with no single likely match, are left out. Apply the entries all at once: 1/2 for 0/1 gives 1 → 0 and 2 → 1.
 * Codes are matched by their order, which only the file's owner can confirm.
 */
export function suggestMapping(own: readonly string[], expected: readonly string[]): Map<string, string> {
  const [ours, theirs] = [own, expected].map((levels) => new Map(levels.map((l) => [levelKey(l), l])));
  const keys: [string[], string[]] = [[...ours.keys()], [...theirs.keys()]];
  const matches =
    [matchPairs, matchNumerals].map((match) => match(...keys)).find(({ length }) => length > 0) ??
    matchWords(...keys);
  return new Map(
    matches
      .filter(([from, to]) => from !== to)
      .map(([from, to]) => [ours.get(from) ?? from, theirs.get(to) ?? to]),
  );
}
