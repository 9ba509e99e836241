// Names and values as R source. Whatever they hold stays a name or a value.
import { writeName, writeText } from '#shared/formula/write.ts';

const WIDTH = 72;

export const rString = writeText;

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

/** Words as lines of comment, which no character of theirs can end. */
export const rComment = (text: string): string =>
  `# ${joined(text.split(/[\s\p{C}]+/u), '').replaceAll('\n  ', '\n# ')}`;

export const POOLED_NOTE =
  '“pooled” is a data frame of all the sites’ rows, under the study’s column names and after each site’s own recoding, with text as character and NA for a missing cell.';
