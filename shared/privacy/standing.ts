// A site's standing limits, which no study overrides. They are judged from names alone, never from a cell.
import * as v from 'valibot';
import { matchKey, type Table } from '#shared/data/table.ts';
import { upTo } from '#shared/schemas.ts';
import { isIndex } from '#shared/study/columns.ts';
import { computedTarget, formulaOf } from '#shared/study/formula.ts';
import type { Study } from '#shared/study/study.ts';
import { counted, listed, present } from '#shared/wording.ts';

export const MAX_PARTNERS = 127;
export const MAX_BARRED = 2_000;
export const MAX_BARRED_NAME = 1_000;

export const standingSchema = v.object({
  /** Never to be used, in any role. */
  barred: upTo(MAX_BARRED, v.pipe(v.string(), v.trim(), v.nonEmpty(), v.maxLength(MAX_BARRED_NAME))),
  /** The fewest other sites in a run. */
  minPartners: v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(MAX_PARTNERS)),
  computedTerms: v.picklist(['allow', 'refuse']),
  /** Partners, or a coordinator, whose fingerprints it has not compared. */
  unverified: v.optional(v.picklist(['allow', 'refuse']), 'allow'),
});

export type Standing = v.InferOutput<typeof standingSchema>;

export const NO_STANDING: Standing = {
  barred: [],
  minPartners: 0,
  computedTerms: 'allow',
  unverified: 'allow',
};

/** What a plan takes of a file. */
export interface Reach {
  /** The `matchKey` of each name that a used column has or has had. */
  columns: ReadonlySet<string>;
  /** Whether it also takes every numbered column that any site has. */
  isOpenEnded: boolean;
  isComputed: boolean;
}

/** Why a site stays out, whatever its cells. The room is told the kind, and the site the message. */
export interface Block {
  kind: 'column' | 'computed' | 'partners' | 'unverified' | 'budget' | 'exact' | 'invalid' | 'single';
  message: string;
}

export function computesTerms(study: Study): boolean {
  const { terms, offsets } = formulaOf(study.formula, []);
  const isPlain = terms.every(([{ kind }, other]) => !other && (kind === 'column' || kind === 'factor'));
  return (
    !isPlain ||
    study.inline !== undefined ||
    offsets.length > 0 ||
    computedTarget(study.formula) !== undefined
  );
}

/** The keys of these columns of the file, under every name that they have had. */
export function namesReached(table: Table, names: readonly string[], isOpenEnded: boolean): Set<string> {
  const columns = new Set(names.map(matchKey));
  const formerNames = table.columns
    .filter(({ name }) => columns.has(matchKey(name)) || (isOpenEnded && isIndex(name)))
    .flatMap(({ formerNames = [] }) => formerNames);
  for (const name of formerNames) columns.add(matchKey(name));
  return columns;
}

export function breachOf(standing: Standing, reach: Reach, partners: number): Block | undefined {
  const { minPartners, computedTerms } = standing;
  const barred = standing.barred.filter(
    (name) => reach.columns.has(matchKey(name)) || (reach.isOpenEnded && isIndex(name)),
  );
  if (barred.length > 0)
    return { kind: 'column', message: `Your limits bar ${listed(barred)}, which the study uses.` };
  if (reach.isComputed && computedTerms === 'refuse')
    return { kind: 'computed', message: 'Your limits allow no computed terms, and the study has some.' };
  if (partners >= minPartners) return undefined;
  const message = `Your limits ask for ${counted(minPartners, 'partner')}, and you would have ${partners}.`;
  return { kind: 'partners', message };
}

/** The list with some names added and others taken out. */
export function amendedBarred(
  barred: readonly string[],
  added: readonly string[],
  lifted: readonly string[] = [],
): string[] {
  const gone = new Set(lifted.map(matchKey));
  const names = [...barred.filter((name) => !gone.has(matchKey(name))), ...added];
  return [...new Map(names.map((name) => [matchKey(name), name])).values()];
}

export const stricter = (one: Standing, other: Standing): Standing => ({
  barred: amendedBarred(one.barred, other.barred),
  minPartners: Math.max(one.minPartners, other.minPartners),
  computedTerms: one.computedTerms === 'refuse' ? 'refuse' : other.computedTerms,
  unverified: one.unverified === 'refuse' ? 'refuse' : other.unverified,
});

/** A few words for each limit that is set. */
export const standingWords = ({ barred, minPartners, computedTerms, unverified }: Standing): string[] =>
  present([
    barred.length > 0 && `never ${listed(barred)}`,
    minPartners > 0 && `at least ${counted(minPartners, 'partner')}`,
    computedTerms === 'refuse' && 'no computed terms',
    unverified === 'refuse' && 'verified partners only',
  ]);
