// The running budget. Nothing is derived from the rows to recognise them: an edit could then reset the count, and one
// row could decide whether the site takes part. All runs count together, unless the peer names budgets to set apart.
import { bytesToHex, randomBytes } from '@noble/hashes/utils.js';
import * as v from 'valibot';
import { InputError } from '#shared/errors.ts';
import { counted, listed } from '#shared/wording.ts';
import { Accountant, bisect, gaussianDelta, type Spend } from './accountant.ts';

export const DEFAULT_BUDGET = 'default';
/** A limit on ε means little without one on δ, which the host chooses. */
export const DEFAULT_DELTA_LIMIT = 1e-4;

const positive = v.pipe(v.number(), v.finite(), v.gtValue(0));
const limitSchema = v.object({
  epsilon: v.pipe(v.number(), v.finite(), v.minValue(0)),
  delta: v.pipe(positive, v.ltValue(1)),
});

export const entrySchema = v.object({
  id: v.string(),
  budget: v.string(),
  /** A file of this name goes on counting toward this budget. */
  file: v.optional(v.string()),
  limit: v.optional(v.nullable(limitSchema)),
  run: v.optional(v.object({ epsilon: positive, delta: positive, mu: positive })),
  /** The id of a run that never began. */
  cancels: v.optional(v.string()),
});

export type Entry = v.InferOutput<typeof entrySchema>;
export type Run = NonNullable<Entry['run']>;

/** A list that only grows, in one order for all who write to it. */
export interface Book {
  read(): Promise<Entry[]>;
  append(entry: Entry): Promise<void>;
}

/** Where a budget stands before one more run. */
export interface Balance {
  name: string;
  runs: number;
  spent: Spend;
  after: Spend;
  limit: Spend | null;
  isOver: boolean;
  /** The other budgets that have runs. */
  others: string[];
}

export const runOf = ({ epsilon, delta }: Spend): Run => ({
  epsilon,
  delta,
  mu: new Accountant({ epsilon, delta }).mu,
});

/** The runs are one Gaussian mechanism, whose μ² is the sum of theirs, at half of all δ. The rest named levels. */
export function totalSpent(runs: readonly Run[]): Spend {
  const sum = (part: (run: Run) => number): number => runs.reduce((total, run) => total + part(run), 0);
  const [plain, delta] = [sum((run) => run.epsilon), Number(sum((run) => run.delta).toPrecision(12))];
  if (runs.length < 2) return { epsilon: plain, delta };
  const mu = Math.sqrt(sum((run) => run.mu ** 2));
  return { epsilon: bisect((epsilon) => gaussianDelta(mu, epsilon) <= delta / 2, plain, 0), delta };
}

function balanceOf(entries: readonly Entry[], name: string, next: Spend): Balance {
  const cancelled = new Set(entries.map(({ cancels }) => cancels));
  const begun = entries.filter(({ id, run }) => run && !cancelled.has(id));
  const runs = begun.flatMap(({ budget, run }) => (run && budget === name ? run : []));
  const limit =
    entries.findLast((entry) => entry.budget === name && entry.limit !== undefined)?.limit ?? null;
  const after = totalSpent([...runs, runOf(next)]);
  return {
    name,
    runs: runs.length,
    spent: totalSpent(runs),
    after,
    limit,
    isOver: limit !== null && (after.epsilon > limit.epsilon || after.delta > limit.delta),
    others: [...new Set(begun.map(({ budget }) => budget))].filter((other) => other !== name),
  };
}

const words = ({ epsilon, delta }: Spend): string =>
  `ε = ${Number(epsilon.toPrecision(4))}, δ = ${Number(delta.toPrecision(4)).toExponential()}`;

export function balanceWords({ name, runs, spent, after, limit, isOver, others }: Balance): string {
  return [
    runs > 0
      ? `The budget "${name}" has spent ${words(spent)} in ${counted(runs, 'run')}.`
      : `The budget "${name}" is unspent.`,
    `One more run brings it to ${words(after)}${limit ? `, ${isOver ? 'over' : 'within'} your limit of ${words(limit)}` : ', and it has no limit'}.`,
    ...(others.length > 0
      ? [`Runs under ${listed(others)} are counted apart, so they must be of other people’s rows.`]
      : []),
  ].join(' ');
}

export const overdrawn = (balance: Balance): InputError =>
  new InputError(
    `${balanceWords(balance)} Ask the host for a smaller ε or δ, or raise the limit.`,
    'Its privacy budget does not allow this run.',
  );

/** One file's dealings with the book. */
export class Account {
  /** @param name by default the budget that a file of this name last counted toward, or else `fallback` */
  constructor(
    private readonly book: Book,
    private readonly file: string,
    private readonly name?: string,
    private readonly fallback = DEFAULT_BUDGET,
  ) {
    if (name?.trim() === '') throw new InputError('A budget’s name cannot be empty.');
  }

  async balance(next: Spend): Promise<Balance> {
    const entries = await this.book.read();
    return balanceOf(entries, this.#nameIn(entries), next);
  }

  /** Ties the file to its budget. A limit lasts until it is set again, and null lifts it. */
  async settle(limit?: Spend | null): Promise<void> {
    if (limit && !v.is(limitSchema, limit))
      throw new InputError('A limit on the budget needs an ε of 0 or more, and a δ between 0 and 1.');
    await this.#append({ limit });
  }

  /** Writes the run down and only then checks it, so that of two at once the later sees the earlier. */
  async charge(spend: Spend): Promise<void> {
    const { id, budget } = await this.#append({ run: runOf(spend) });
    const entries = await this.book.read();
    const at = entries.findIndex((entry) => entry.id === id);
    if (at < 0) throw new InputError('The run could not be written into the privacy budget.');
    const balance = balanceOf(entries.slice(0, at), budget, spend);
    if (!balance.isOver) return;
    await this.#append({ cancels: id });
    throw overdrawn(balance);
  }

  #nameIn(entries: readonly Entry[]): string {
    return this.name?.trim() ?? entries.findLast(({ file }) => file === this.file)?.budget ?? this.fallback;
  }

  async #append(content: Pick<Entry, 'limit' | 'run' | 'cancels'>): Promise<Entry> {
    const budget = this.#nameIn(await this.book.read());
    const entry = { id: bytesToHex(randomBytes(8)), budget, file: this.file, ...content };
    await this.book.append(entry);
    return entry;
  }
}
