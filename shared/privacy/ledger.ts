// A site's running budget and standing limits. Nothing is derived from the rows to recognise them: an edit could then
// reset the count, and one row could decide whether the site takes part. All runs count together, unless the peer names
// budgets to set apart.
import { bytesToHex, randomBytes } from '@noble/hashes/utils.js';
import * as v from 'valibot';
import { InputError } from '#shared/errors.ts';
import { counted, listed } from '#shared/wording.ts';
import { Accountant, bisect, gaussianDelta, type Spend } from './accountant.ts';
import {
  breachOf,
  MAX_BARRED,
  MAX_PARTNERS,
  NO_STANDING,
  standingSchema,
  type Block,
  type Standing,
  type Reach,
} from './standing.ts';

export const DEFAULT_BUDGET = 'default';
/** A limit on ε means little without one on δ, which the host chooses. */
export const DEFAULT_DELTA_LIMIT = 1e-4;

const positive = v.pipe(v.number(), v.finite(), v.gtValue(0));
/** Far beyond any study's, and small enough for its square to be summed. */
const cost = v.pipe(positive, v.maxValue(1e6));
const limitSchema = v.object({
  epsilon: v.pipe(v.number(), v.finite(), v.minValue(0)),
  delta: v.pipe(positive, v.ltValue(1)),
});

export const entrySchema = v.object({
  time: v.optional(v.string()),
  id: v.string(),
  budget: v.string(),
  /** A file of this name goes on counting toward this budget. */
  file: v.optional(v.string()),
  limit: v.optional(v.nullable(limitSchema)),
  run: v.optional(v.object({ epsilon: cost, delta: v.pipe(positive, v.maxValue(1)), mu: cost })),
  /** The id of a run that never began. */
  cancels: v.optional(v.string()),
  /** They hold under every budget. */
  standing: v.optional(standingSchema),
});

export type Entry = v.InferOutput<typeof entrySchema>;
export type Run = NonNullable<Entry['run']>;

/** A list that only grows, in one order for all who write to it. */
export interface Book {
  read(): Promise<Entry[]>;
  append(entries: readonly Entry[]): Promise<void>;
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

/** All that a ledger holds a study to. */
export interface Limits {
  standing: Standing;
  balance: Balance;
  /** Whether the study lies outside any budget. The balance's `after` is then what is spent already. */
  isExact: boolean;
}

export const newEntry = (content: Omit<Entry, 'id' | 'time'>): Entry => ({
  time: new Date().toISOString(),
  id: bytesToHex(randomBytes(8)),
  ...content,
});

export const limitIn = (entries: readonly Entry[], name: string): Spend | null =>
  entries.findLast(({ budget, limit }) => budget === name && limit !== undefined)?.limit ?? null;

export const standingIn = (entries: readonly Entry[]): Standing =>
  entries.findLast(({ standing }) => standing)?.standing ?? NO_STANDING;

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

function balanceOf(entries: readonly Entry[], name: string, next: Spend | null): Balance {
  const cancelled = new Set(entries.map(({ cancels }) => cancels));
  const begun = entries.filter(({ id, run }) => run && !cancelled.has(id));
  const runs = begun.flatMap(({ budget, run }) => (run && budget === name ? run : []));
  const limit = limitIn(entries, name);
  const after = totalSpent(next ? [...runs, runOf(next)] : runs);
  return {
    name,
    runs: runs.length,
    spent: totalSpent(runs),
    after,
    limit,
    isOver: next !== null && limit !== null && (after.epsilon > limit.epsilon || after.delta > limit.delta),
    others: [...new Set(begun.map(({ budget }) => budget))].filter((other) => other !== name),
  };
}

const words = ({ epsilon, delta }: Spend): string =>
  `ε = ${Number(epsilon.toPrecision(4))}, δ = ${Number(delta.toPrecision(4)).toExponential()}`;

export const spentWords = ({ name, runs, spent }: Balance): string =>
  runs > 0
    ? `The budget "${name}" has spent ${words(spent)} in ${counted(runs, 'run')}.`
    : `The budget "${name}" is unspent.`;

export function balanceWords(balance: Balance): string {
  const { after, limit, isOver, others } = balance;
  return [
    spentWords(balance),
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

/** For a site that has set a limit on its budget, under an exact study. */
export const exactWarning = ({ balance, isExact }: Limits): string | undefined =>
  isExact && balance.limit
    ? `You have limited your privacy budget to ${words(balance.limit)}, but this study is exact: it adds no noise, and no budget bounds what it shows.`
    : undefined;

/** @param allowsExact whether the site will take part in an exact run although it has a budget */
export function blockOf(
  limits: Limits,
  reach: Reach,
  partners: number,
  allowsExact: boolean,
): Block | undefined {
  const { standing, balance, isExact } = limits;
  const breach = breachOf(standing, reach, partners);
  if (breach) return breach;
  if (balance.isOver) return { kind: 'budget', message: 'This run would overdraw your privacy budget.' };
  if (!isExact || !balance.limit || allowsExact) return undefined;
  return { kind: 'exact', message: 'You have set a privacy budget, and this study is exact: see below.' };
}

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
    return (await this.limits(next)).balance;
  }

  /** @param next what the study would spend, or null if it is exact */
  async limits(next: Spend | null): Promise<Limits> {
    const entries = await this.book.read();
    const balance = balanceOf(entries, this.#nameIn(entries), next);
    return { standing: standingIn(entries), balance, isExact: next === null };
  }

  /** Changes the standing limits, and returns them. */
  async amend(change: (standing: Standing) => Standing): Promise<Standing> {
    const before = standingIn(await this.book.read());
    const { success, output: standing } = v.safeParse(standingSchema, change(before));
    if (!success) {
      throw new InputError(
        `A site can bar up to ${counted(MAX_BARRED, 'column')} by name, ask for 0 to ${MAX_PARTNERS} partners, and "allow" or "refuse" computed terms and unverified partners.`,
      );
    }
    if (JSON.stringify(standing) !== JSON.stringify(before))
      await this.book.append([newEntry({ budget: DEFAULT_BUDGET, standing })]);
    return standing;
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
    const entry = newEntry({ budget, file: this.file, ...content });
    await this.book.append([entry]);
    return entry;
  }
}
