import { InputError, messageOf } from '#shared/errors.ts';

export const MAX_FORMULA_LENGTH = 40_000;
/** With `MAX_DEPTH`, this keeps every walk over a tree within the stack. */
const MAX_TOKENS = 3_000;
const MAX_DEPTH = 30;
const EXCERPT = 24;

/** How tightly each operator binds, as in R. */
const BINDING = {
  '~': 1,
  '<': 2,
  '>': 2,
  '<=': 2,
  '>=': 2,
  '==': 2,
  '!=': 2,
  '+': 3,
  '-': 3,
  '*': 4,
  '/': 4,
  ':': 5,
  '^': 7,
};
const SIGN_BINDING = 6;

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
    | { kind: 'column'; name: string }
    | { kind: 'dot' }
    | { kind: 'brackets'; inner: Syntax }
    | { kind: 'sign'; operator: '+' | '-'; operand: Syntax }
    | { kind: 'operation'; operator: Operator; left: Syntax; right: Syntax }
    | { kind: 'call'; name: string; args: Argument[] }
  );

/** A fault at one place of a formula, which a form can mark. */
export class FormulaError extends InputError {
  constructor(
    readonly fault: string,
    readonly place: Place,
    text?: string,
  ) {
    const excerpt = text?.slice(place.from, Math.min(place.to, place.from + EXCERPT));
    const where =
      excerpt === '' ? 'at its end' : `at character ${place.from + 1}${excerpt ? `, "${excerpt}"` : ''}`;
    const message = `The formula, ${where}: ${fault}`;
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
  kind: 'number' | 'name' | 'quoted' | 'symbol' | 'end';
  text: string;
}

const TOKEN =
  /\s*(?:(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?<name>[\p{L}.][\p{L}\p{M}\p{N}._]*)|(?<quoted>`(?:[^`\\]|\\[^])*`)|(?<symbol>[<>=!]=|\S)|(?<end>$))/uy;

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
  if (text === '"' || text === "'") return 'quotes have no use here. Put a column’s name in `backticks`.';
  if (text === '|')
    return 'random effects are not fitted. For an effect of the site, choose site intercepts.';
  if (kind === 'name' || kind === 'number' || text === '_')
    return `${wanted} is missing. A name with spaces or signs goes in \`backticks\`.`;
  return `${wanted} is missing.`;
}

/**
 * Precedence climbing. A formula that starts with `~` reads as its right side alone.
 * @param nameOf gives a column's own spelling, or throws
 */
export function parseSyntax(text: string, nameOf = (name: string): string => name): Syntax {
  const tokens = tokensOf(text);
  let next = 0;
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
    if (take('-') || take('+')) {
      const operator = token.text as '+' | '-';
      return { kind: 'sign', operator, operand: expression(SIGN_BINDING, depth + 1), ...since(token) };
    }
    if (take('(')) {
      const inner = expression(BINDING['~'], depth + 1);
      return take(')') ? { kind: 'brackets', inner, ...since(token) } : fail('a closing bracket');
    }
    if (token.kind === 'symbol' || token.kind === 'end') return fail('a column or a number');
    next += 1;
    if (token.kind === 'number') {
      const value = Number(token.text);
      if (value === Infinity) throw new FormulaError('this number is too large.', token);
      return { kind: 'number', value, ...since(token) };
    }
    if (token.kind === 'quoted') return column(token.text.slice(1, -1).replace(/\\([^])/g, '$1'), token);
    if (token.text === '.') return { kind: 'dot', ...since(token) };
    if (!take('(')) return column(token.text, token);
    const args: Argument[] = [];
    do args.push(argument(depth + 1));
    while (take(','));
    return take(')') ? { kind: 'call', name: token.text, args, ...since(token) } : fail('a closing bracket');
  }

  function expression(looser: number, depth: number): Syntax {
    let left = operand(depth);
    for (;;) {
      const operator = tokens[next].text as Operator;
      if (tokens[next].kind !== 'symbol' || !(BINDING[operator] > looser)) return left;
      next += 1;
      // A power groups from the right.
      const right = expression(BINDING[operator] - Number(operator === '^'), depth + 1);
      left = { kind: 'operation', operator, left, right, ...since(left) };
    }
  }

  const tree = expression(take('~') ? BINDING['~'] : 0, 0);
  if (tokens[next].text === ')') throw new FormulaError('this bracket was never opened.', tokens[next]);
  return tokens[next].kind === 'end' ? tree : fail('a sign such as +');
}
