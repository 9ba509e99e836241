import type { ColumnRemark } from '#shared/data/table.ts';
import type { Remedy } from '#shared/errors.ts';
import { LEADING_ZERO, PERCENT, TRAILING_ZERO, type Cells } from './cells.ts';
import { Form } from './numbers.ts';

/** More different numbers than this are not looked through for codes. */
const MOST_SPELLINGS = 2_000;
/** Enough to see how commas are used. */
const SAMPLE_ROWS = 5_000;
/** Codes repeat: a column of them has at least this many cells for each. */
const REPEATS = 3;

interface Spelling {
  value: number;
  text: string;
  whole: string;
  decimals: string;
}

function spell(value: number, form: number): Spelling {
  const [digits, fraction = ''] = String(Math.abs(value)).split('.');
  const whole = '0'.repeat(Math.floor(form / LEADING_ZERO)) + digits;
  const decimals = fraction + '0'.repeat(Math.floor((form % LEADING_ZERO) / TRAILING_ZERO));
  const mark = form % PERCENT === Form.comma || form % PERCENT === Form.commaOrThousands ? ',' : '.';
  return { value, whole, decimals, text: (value < 0 ? '-' : '') + whole + (decimals && mark + decimals) };
}

/** The different ways in which a column's numbers are written, up to `MOST_SPELLINGS`. */
function spellingsIn({ values, forms }: Cells, rows: number): Spelling[] {
  if (!values || !forms) return [];
  const seen = new Map<number, number[]>();
  for (let row = 0; row < rows && seen.size < MOST_SPELLINGS; row++) {
    if (Number.isNaN(values[row])) continue;
    const known = seen.get(values[row]);
    if (!known) seen.set(values[row], [forms[row]]);
    else if (!known.includes(forms[row])) known.push(forms[row]);
  }
  return [...seen].flatMap(([value, known]) => known.map((form) => spell(value, form)));
}

/** Two spellings of one number, which stand side by side. */
function twins(spellings: Spelling[]): [Spelling, Spelling] | undefined {
  const at = spellings.findIndex((one, index) => {
    const next = spellings[index + 1];
    return one.value === next?.value && (one.whole !== next.whole || one.decimals !== next.decimals);
  });
  return at < 0 ? undefined : [spellings[at], spellings[at + 1]];
}

/** `250.00` beside `401.9`: neither a fixed number of decimals nor of digits explains the zero. */
function needlessZero(spellings: Spelling[]): Spelling | undefined {
  const shortest = spellings.filter(({ value, decimals }) => value >= 1 && decimals.length === 1);
  return spellings.find(
    ({ value, whole, decimals }) =>
      value >= 1 && /^\d0$/.test(decimals) && shortest.some((other) => other.whole.length <= whole.length),
  );
}

/** `1,3` as the answers 1 and 3 to one question. Halves alone are decimals. */
function listsChoices(lists: Spelling[], spellings: Spelling[]): boolean {
  const ascends = ({ value, whole, decimals }: Spelling): boolean =>
    value > 1 && decimals.length === 1 && Number(whole) < Number(decimals);
  return (
    lists.length < spellings.length && lists.every(ascends) && lists.some(({ decimals }) => decimals !== '5')
  );
}

interface Context {
  name: string;
  rows: number;
  /** How many of the cells are numbers. */
  numbers: number;
  /** Whether the column's commas were taken as decimal marks unasked, and what the rest of the file uses. */
  commas?: 'beside points' | 'alone';
}

/** Signs that a column's numbers are codes. Call it before the cells are settled. */
export function remarksOnCodes(cells: Cells, { name, rows, numbers, commas }: Context): ColumnRemark[] {
  const spellings = spellingsIn(cells, cells.oddlyPadded ? rows : commas ? Math.min(rows, SAMPLE_ROWS) : 0);
  const asCodes: Remedy = { reading: 'codes', column: name };
  const remarks: ColumnRemark[] = [];
  const suspect = (sign: string, ...remedies: Remedy[]): void => {
    const message = `${sign}. If its values are codes, say so.`;
    remarks.push({ message, use: 'numeric', remedies: [...remedies, asCodes] });
  };

  const lists = spellings.filter(({ text }) => text.includes(','));
  const leading = spellings.find(({ whole }) => /^0\d/.test(whole));
  const negative = [...cells.spellings].find(([, text]) => /\d ?-/.test(text) && !/\de-/i.test(text));
  const repeats = spellings.length < MOST_SPELLINGS && spellings.length * REPEATS <= numbers;
  const trailing = repeats ? needlessZero(spellings) : undefined;
  if (lists.length > 0 && commas === 'beside points') {
    suspect(`${lists[0].text} is read as ${lists[0].value}, though other columns have decimal points`);
  } else if (commas && listsChoices(lists, spellings)) {
    suspect(`${lists[0].text} is read as ${lists[0].value}, but may be a list of choices`);
  } else if (leading) {
    suspect(`${leading.text} has a leading zero, but is read as a number`, {
      setting: 'categorical',
      column: name,
    });
  } else if (trailing) suspect(`${trailing.text} is written like a code, but is read as a number`);
  if (negative) suspect(`${negative[1]} is read as a negative number`);

  const [one, other] = twins(spellings) ?? [];
  const merged =
    one && other
      ? `${one.text} and ${other.text} are`
      : trailing && `${trailing.text} and ${trailing.value} are`;
  if (merged) {
    const message = `${merged} read as one level. If they are different codes, say so.`;
    remarks.push({ message, use: 'categorical', remedies: [asCodes] });
  }
  return remarks;
}
