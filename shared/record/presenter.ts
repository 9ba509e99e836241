import type { Entry } from '#shared/plan/plan.ts';
import type { Block, Medium } from './blocks.ts';

/** A model's effects, to be set beside those of other models. */
export interface Effects {
  /** Models with the same outcome share a table, under this title. */
  outcome: string;
  /** Such as "Odds ratio". */
  measure: string;
  /** By term, each with its 95% interval if it has one. */
  terms: Map<string, string>;
  /** Those fitted. */
  rows: number;
  events?: number;
  /** What a reader must know before comparing them, to follow the model's name. */
  caveat?: string;
}

/** What the parts of a report that span a whole plan need to know of one result. */
export interface Outline {
  /** What was done, in a few words. */
  title: string;
  /** Those that it rests on. */
  rows: number;
  effects?: Effects;
}

/** How a kind of analysis shows its result. */
export interface Presenter<Spec = unknown, Result = unknown, Own = unknown> {
  title: string;
  /** All that it reads. */
  columns(spec: Spec): string[];
  /** If it computes some of those for itself: all that it reads of the table that it is given. */
  inputs?(spec: Spec): string[];
  /** The columns in which a missing cell drops the row. */
  needs(spec: Spec): string[];
  /** @param own what the run told one site alone, for its page */
  present(result: Result, medium: Medium, own?: Own): Block[];
  /** Without it, the flow of rows ends before this analysis. */
  outline?(result: Result): Outline;
  /** For the methods section. Of a list of sentences, those that several analyses share are said once. */
  methods(result: Result): string | string[];
  /** R code that gives the result from its pooled rows, in the data frame `d`. */
  inR(spec: Spec, result: Result, resultOf: (name: string) => unknown): string;
}

/** One analysis of a record. */
export interface Chapter extends Entry {
  analysis: Presenter;
  result: unknown;
  /** Why there is no result. */
  error?: string;
  /** Whether it has a result, and that is all that was asked for. */
  isSound: boolean;
  outline?: Outline;
}
