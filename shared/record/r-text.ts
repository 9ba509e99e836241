// Names and values as R source. Whatever they hold stays a name or a value.
import { writeName } from '#shared/formula/write.ts';

const WIDTH = 72;

/** Control and direction characters are spelled out, so that the code reads as it runs. */
export const rString = (text: string): string =>
  `"${text.replace(/["\\]/g, '\\$&').replace(/[\p{C}\u2028\u2029]/gu, (char) => `\\U{${char.codePointAt(0)!.toString(16)}}`)}"`;

/** Breaks lines between the parts, after the separator, where R reads on. */
export function joined(parts: readonly string[], separator = ','): string {
  let used = 0;
  return parts.reduce((text, part, at) => {
    const isFull = at > 0 && used + part.length > WIDTH;
    used = (isFull ? 0 : used) + part.length + separator.length + 1;
    return at === 0 ? part : `${text}${separator}${isFull ? '\n  ' : ' '}${part}`;
  }, '');
}

export const rVector = (values: readonly (string | number)[]): string => {
  const parts = values.map((value) => (typeof value === 'string' ? rString(value) : String(value)));
  return parts.length === 1 ? parts[0] : `c(${joined(parts)})`;
};

export const rCall = (name: string, ...args: (string | false | null)[]): string =>
  `${name}(${joined(args.filter((arg) => typeof arg === 'string'))})`;

/** A column of the data frame `d`. */
export const rColumn = (name: string): string =>
  writeName(name) === name ? `d$${name}` : `d[[${rString(name)}]]`;
