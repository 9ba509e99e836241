import type { Syntax } from './syntax.ts';

const PLAIN_NAME = /^(\p{L}|\.[\p{L}._])[\p{L}\p{M}\p{N}._]*$/u;
/** Not names in R, where a written formula should work too. */
const RESERVED = /^(if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|NULL|Inf|NaN|NA\w*)$/;
const UNSPACED = [':', '^', '/'];

/** A column's name as a formula holds it. */
export const writeName = (name: string): string =>
  PLAIN_NAME.test(name) && !RESERVED.test(name) ? name : `\`${name.replace(/[`\\]/g, '\\$&')}\``;

/** Control and direction characters are spelled out, so that it reads as it runs. */
export const writeText = (text: string): string =>
  `"${text.replace(/["\\]/g, '\\$&').replace(/[\p{C}\u2028\u2029]/gu, (char) => `\\U{${char.codePointAt(0)!.toString(16)}}`)}"`;

/** Gives the text for some parts of a tree, in place of their own. */
export type Rewrite = (part: Syntax) => string | undefined;

/** Spaced as R prints it, so that terms have R's names. */
export function write(tree: Syntax, rewrite?: Rewrite): string {
  const rewritten = rewrite?.(tree);
  if (rewritten !== undefined) return rewritten;
  switch (tree.kind) {
    case 'number':
      return String(tree.value);
    case 'text':
      return writeText(tree.value);
    case 'constant':
      return tree.name;
    case 'column':
      return writeName(tree.name);
    case 'dot':
      return '.';
    case 'brackets':
      return `(${write(tree.inner, rewrite)})`;
    case 'sign':
      return tree.operator + write(tree.operand, rewrite);
    case 'operation': {
      const space = UNSPACED.includes(tree.operator) ? '' : ' ';
      return write(tree.left, rewrite) + space + tree.operator + space + write(tree.right, rewrite);
    }
    case 'call': {
      const args = tree.args.map(({ name, value }) => (name ? `${name} = ` : '') + write(value, rewrite));
      return `${tree.name}(${args.join(', ')})`;
    }
  }
}
