export type ReadingOption =
  | 'format'
  | 'encoding'
  | 'delimiter'
  | 'sheet'
  | 'hidden'
  | 'skip'
  | 'header'
  | 'rowNames'
  | 'totals'
  | 'notes'
  | 'quotes'
  | 'decimal'
  | 'percent'
  | 'dates'
  | 'na'
  | 'naIn'
  | 'notNa'
  | 'codes'
  | 'detectionLimit'
  | 'rowByRow'
  | 'recode';

/** The study options that a remedy can name. `namesOfSetting` holds them to the table of options. */
export type Setting =
  | 'target'
  | 'loss'
  | 'event'
  | 'positive'
  | 'referenceClass'
  | 'exposure'
  | 'formula'
  | 'features'
  | 'ignore'
  | 'categorical'
  | 'references'
  | 'merge'
  | 'weights'
  | 'robust'
  | 'entry'
  | 'strata'
  | 'power'
  | 'order'
  | 'cluster'
  | 'randomIntercept'
  | 'imputations'
  | 'siteIntercepts'
  | 'heterogeneity'
  | 'siteEstimates'
  | 'effect'
  | 'subgroups'
  | 'contrasts'
  | 'horizons'
  | 'codebook'
  | 'crossValidation'
  | 'rule'
  | 'l1'
  | 'l2'
  | 'unpenalised'
  | 'lower'
  | 'upper'
  | 'missing'
  | 'normalizeRows'
  | 'standardize'
  | 'intercept'
  | 'holdout'
  | 'describe'
  | 'method'
  | 'mu'
  | 'alpha'
  | 'roundMasks'
  | 'balancedStart'
  | 'tolerance'
  | 'maxRounds'
  | 'minCount'
  | 'privacy'
  | 'epsilon'
  | 'delta'
  | 'colluders'
  | 'targetRange'
  | 'ranges'
  | 'levels'
  | 'dropSilentPeers'
  | 'sameRows'
  | 'seed';

/** Levels of one category that count as a single level. */
export interface Merge {
  column: string;
  levels: string[];
}

/** What to set. A message names no flag and no control: the command line and the page word this their own way. */
export type Remedy = ({ reading: ReadingOption } | { setting: Setting }) & {
  column?: string;
  /** Given where it is known, so that the remedy can be applied as it stands. A list gains it. */
  value?: string | number | boolean;
  /** The level that `recode` turns into the value. */
  from?: string;
  /** For `recode`, in place of `from` and `value`: several levels, to be changed at once. */
  mapping?: readonly (readonly [from: string, to: string])[];
  /** In place of `column`: the columns to leave out, all at once. */
  columns?: readonly string[];
  /** For `merge`: what the study's list gains. */
  merges?: readonly Merge[];
  /** Where several files are read, the only one that the reading option is for. */
  file?: string;
};

/** A remark or a fault as plain data, which can cross to another thread. */
export interface Notice {
  message: string;
  /** Alternatives. They may quote a cell, so they are never sent to a peer. */
  remedies?: readonly Remedy[];
}

export interface Fault extends Notice {
  /**
   * The same fault with no cell quoted and no file named, which its peer may choose to tell the others. A fault of
   * one site always has other words here than in `message`, and a fault of the study or the totals has the same.
   */
  shareable: string;
}

/** A mistake in a file, a study or an option. The command line exits with 2. */
export class InputError extends Error implements Fault {
  override readonly name = 'InputError';

  constructor(
    message: string,
    readonly shareable: string = message,
    readonly remedies: readonly Remedy[] = [],
  ) {
    super(message);
  }

  /** For a message that quotes no cell. */
  static remedied(message: string, ...remedies: Remedy[]): InputError {
    return new InputError(message, message, remedies);
  }
}

/** A run that failed for a named cause. The command line exits with 1. */
export class RunError extends Error {
  override readonly name = 'RunError';

  constructor(
    message: string,
    readonly remedies: readonly Remedy[] = [],
  ) {
    super(message);
  }
}

/** A run that failed on something of this site's own, and not on what all the peers know. */
export class OwnError extends RunError {}

/** A failure that another agent met. */
export class RelayedError extends RunError {}

/** After a peer's name: all that the others hear of such a fault unasked. */
export const OWN_FAULT = 'met a fault of its own.';

/** An error that nobody foresaw may hold anything, so it counts too. */
export function isOwnFault(error: unknown): boolean {
  if (error instanceof InputError) return error.shareable !== error.message;
  return error instanceof OwnError || !(error instanceof RunError);
}

export const shareableOf = (error: unknown): string =>
  error instanceof InputError ? error.shareable : messageOf(error);

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function noticeOf(error: unknown): Notice {
  return { message: messageOf(error), remedies: (error as Partial<Notice> | undefined)?.remedies };
}
