import { InputError, messageOf } from '#shared/errors.ts';

export const MAX_FORMULA_LENGTH = 40_000;
/** With `MAX_DEPTH`, this keeps every walk over a tree within the stack. */
const MAX_TOKENS = 3_000;
const MAX_DEPTH = 30;
const EXCERPT = 24;

/** How tightly each operator binds, as in R. */
const BINDING = {
  '~': 1,
  '|': 2,
  '&': 3,
  '<': 5,
  '>': 5,
  '<=': 5,
  '>=': 5,
  '==': 5,
  '!=': 5,
  '+': 6,
  '-': 6,
  '*': 7,
  '/': 7,
  '%in%': 8,
  ':': 9,
  '^': 11,
};
const SIGN_BINDING = { '!': 4, '+': 10, '-': 10 };

/** Their names may stand before a function's, as in `survival::Surv`. */
const PACKAGES = ['survival', 'splines', 'stats', 'base'];

/** It reads as a call of this name. The site is no column. */
export const RANDOM_INTERCEPT = '(1 | site)';
const RANDOM_SITE = ['(', '1', '|', 'site', ')'];

export const CONSTANTS = { TRUE: 1, FALSE: 0, NA: NaN, Inf: Infinity };

export type Operator = keyof typeof BINDING;

/** Offsets into the formula's text. */
export interface Place {
  from: number;
  to: number;
}

export interface Argument {
  name?: string;
  value: Syntax;
}

/** A formula as data. Nothing in it is ever run as code. */
export type Syntax = Place &
  (
    | { kind: 'number'; value: number }
    | { kind: 'text'; value: string }
    | { kind: 'constant'; name: keyof typeof CONSTANTS }
    | { kind: 'column'; name: string }
    | { kind: 'dot' }
    | { kind: 'brackets'; inner: Syntax }
    | { kind: 'sign'; operator: keyof typeof SIGN_BINDING; operand: Syntax }
    | { kind: 'operation'; operator: Operator; left: Syntax; right: Syntax }
    | { kind: 'call'; name: string; args: Argument[] }
  );

export type Call = Extract<Syntax, { kind: 'call' }>;
export type Operation = Extract<Syntax, { kind: 'operation' }>;
export type ColumnUse = Extract<Syntax, { kind: 'column' }>;

export function operandsOf(tree: Syntax): Syntax[] {
  if (tree.kind === 'operation') return [tree.left, tree.right];
  if (tree.kind === 'sign') return [tree.operand];
  if (tree.kind === 'brackets') return [tree.inner];
  return tree.kind === 'call' ? tree.args.map(({ value }) => value) : [];
}

/** The tree and all its parts, from left to right. */
export function nodesOf(tree: Syntax, nodes: Syntax[] = []): Syntax[] {
  nodes.push(tree);
  for (const operand of operandsOf(tree)) nodesOf(operand, nodes);
  return nodes;
}

export const columnsIn = (tree: Syntax): ColumnUse[] =>
  nodesOf(tree).filter((node) => node.kind === 'column');

export const isComparison = (tree: Syntax): boolean =>
  tree.kind === 'operation' && /[<>=]/.test(tree.operator);

export const isCondition = (tree: Syntax): boolean =>
  'operator' in tree ? /[<>=!&|%]/.test(tree.operator) : tree.kind === 'call' && tree.name === 'is.na';

/** A fault at one place of a formula, which a form can mark. */
export class FormulaError extends InputError {
  constructor(
    readonly fault: string,
    readonly place: Place,
    text?: string,
    subject = 'The formula',
  ) {
    const excerpt = text?.slice(place.from, Math.min(place.to, place.from + EXCERPT));
    const where =
      excerpt === '' ? 'at its end' : `at character ${place.from + 1}${excerpt ? `, "${excerpt}"` : ''}`;
    const message = `${subject}, ${where}: ${fault}`;
    super(message, message, [{ setting: 'formula' }]);
  }
}

/** Runs `read`, and has any fault that it finds quote its place in the text. */
export function quoting<T>(text: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof FormulaError ? new FormulaError(error.fault, error.place, text) : error;
  }
}

interface Token extends Place {
  kind: 'number' | 'name' | 'quoted' | 'text' | 'symbol' | 'end';
  text: string;
}

const TOKEN =
  /\s*(?:(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?<name>[\p{L}.][\p{L}\p{M}\p{N}._]*)|(?<quoted>`(?:[^`\\]|\\[^])*`)|(?<text>"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*')|(?<symbol>[<>=!]=|&&|\|\||%\w*%|\S)|(?<end>$))/uy;

function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; tokens.at(-1)?.kind !== 'end'; at = TOKEN.lastIndex) {
    if (tokens.length > MAX_TOKENS || at > MAX_FORMULA_LENGTH) break;
    TOKEN.lastIndex = at;
    const groups = Object.entries(TOKEN.exec(text)?.groups ?? {});
    const [kind, found] = groups.find(([, part]) => part !== undefined) as [Token['kind'], string];
    tokens.push({ kind, text: found, from: TOKEN.lastIndex - found.length, to: TOKEN.lastIndex });
  }
  const last = tokens[tokens.length - 1];
  if (last.kind !== 'end' || text.length > MAX_FORMULA_LENGTH) {
    const limit = `${MAX_TOKENS} names and signs, or ${MAX_FORMULA_LENGTH} characters`;
    throw new FormulaError(`it is too long. The limit is ${limit}.`, last);
  }
  return tokens;
}

function unexpected({ kind, text }: Token, wanted: string): string {
  if (text === '`') return 'this backtick is never closed.';
  if (text === '"' || text === "'") return 'this quote is never closed.';
  if (text === '=') return 'write == to compare.';
  if (text === '&&' || text === '||') return `write ${text[0]}, which works row by row.`;
  if (text[0] === '%' && text !== '%in%') return 'of the signs with %, there is only %in%.';
  if (kind === 'name' || kind === 'number' || text === '_')
    return `${wanted} is missing. A name with spaces or signs goes in \`backticks\`.`;
  return `${wanted} is missing.`;
}

const ESCAPES: Partial<Record<string, string>> = { n: '\n', t: '\t', '\\': '\\', '"': '"', "'": "'" };

function textIn(token: Token): string {
  return token.text
    .slice(1, -1)
    .replace(/\\(?:[uU]\{(10[\da-f]{4}|[\da-f]{1,5})\}|([^]))/g, (_, code, char) => {
      const meant = code ? String.fromCodePoint(parseInt(code, 16)) : ESCAPES[char];
      if (meant === undefined) throw new FormulaError('write \\\\ for a backslash in a text.', token);
      return meant;
    });
}

/**
 * Precedence climbing. A formula that starts with `~` reads as its right side alone.
 * @param nameOf gives a column's own spelling, or throws
 * @param isFormula false for an expression on its own
 */
export function parseSyntax(text: string, nameOf = (name: string): string => name, isFormula = true): Syntax {
  const tokens = tokensOf(text);
  let next = 0;
  /** Outside any call, the signs of a formula join terms and compute nothing. */
  let isAmongTerms = isFormula;
  const take = (symbol: string): boolean => tokens[next].text === symbol && ++next > 0;
  const fail = (wanted: string): never => {
    throw new FormulaError(unexpected(tokens[next], wanted), tokens[next]);
  };
  const since = ({ from }: Place): Place => ({ from, to: tokens[next - 1].to });

  function column(name: string, token: Token): Syntax {
    try {
      return { kind: 'column', name: nameOf(name), ...since(token) };
    } catch (error) {
      throw new FormulaError(messageOf(error), token);
    }
  }

  function argument(depth: number): Argument {
    const isNamed = tokens[next].kind === 'name' && tokens[next + 1].text === '=';
    const name = isNamed ? tokens[(next += 2) - 2].text : undefined;
    return { name, value: expression(BINDING['~'], depth) };
  }

  function operand(depth: number): Syntax {
    const token = tokens[next];
    if (depth > MAX_DEPTH) throw new FormulaError(`it is nested more than ${MAX_DEPTH} deep.`, token);
    if (take('-') || take('+') || (!isAmongTerms && take('!'))) {
      const operator = token.text as keyof typeof SIGN_BINDING;
      return {
        kind: 'sign',
        operator,
        operand: expression(SIGN_BINDING[operator], depth + 1),
        ...since(token),
      };
    }
    if (isAmongTerms && RANDOM_SITE.every((text, at) => tokens[next + at]?.text.toLowerCase() === text)) {
      next += RANDOM_SITE.length;
      return { kind: 'call', name: RANDOM_INTERCEPT, args: [], ...since(token) };
    }
    if (take('(')) {
      const inner = expression(BINDING['~'], depth + 1);
      return take(')') ? { kind: 'brackets', inner, ...since(token) } : fail('a closing bracket');
    }
    if (token.kind === 'symbol' || token.kind === 'end') return fail('a column or a number');
    if (PACKAGES.includes(token.text) && tokens[next + 1].text === ':' && tokens[next + 2].text === ':') {
      next += 3;
      return { ...operand(depth + 1), from: token.from };
    }
    next += 1;
    if (token.kind === 'number') {
      const value = Number(token.text);
      if (value === Infinity) throw new FormulaError('this number is too large.', token);
      return { kind: 'number', value, ...since(token) };
    }
    if (token.kind === 'text') {
      if (isAmongTerms)
        throw new FormulaError('quotes have no use here. Put a column’s name in `backticks`.', token);
      return { kind: 'text', value: textIn(token), ...since(token) };
    }
    if (!isAmongTerms && Object.hasOwn(CONSTANTS, token.text))
      return { kind: 'constant', name: token.text as keyof typeof CONSTANTS, ...since(token) };
    if (token.kind === 'quoted') return column(token.text.slice(1, -1).replace(/\\([^])/g, '$1'), token);
    if (token.text === '.') return { kind: 'dot', ...since(token) };
    if (!take('(')) return column(token.text, token);
    const args: Argument[] = [];
    const wasAmongTerms = isAmongTerms;
    isAmongTerms = false;
    do args.push(argument(depth + 1));
    while (take(','));
    isAmongTerms = wasAmongTerms;
    return take(')') ? { kind: 'call', name: token.text, args, ...since(token) } : fail('a closing bracket');
  }

  function expression(looser: number, depth: number): Syntax {
    let left = operand(depth);
    for (;;) {
      const operator = tokens[next].text as Operator;
      if (tokens[next].kind !== 'symbol' || !(BINDING[operator] > looser)) return left;
      if (operator === '|' && isAmongTerms)
        throw new FormulaError(
          `the only random effect is ${RANDOM_INTERCEPT}. For groups of rows within a site, add cluster(id).`,
          tokens[next],
        );
      next += 1;
      // A power groups from the right.
      const right = expression(BINDING[operator] - Number(operator === '^'), depth + 1);
      left = { kind: 'operation', operator, left, right, ...since(left) };
    }
  }

  const tree = expression(!isFormula || take('~') ? BINDING['~'] : 0, 0);
  if (tokens[next].text === ')') throw new FormulaError('this bracket was never opened.', tokens[next]);
  return tokens[next].kind === 'end' ? tree : fail('a sign such as +');
}
