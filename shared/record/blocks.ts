// A result as plain data, which the terminal, the report and the page each render in their own way.
import type { Notice } from '#shared/errors.ts';

/** Where blocks are to be shown. An analysis may say less in a terminal, or the same everywhere. */
export type Medium = 'terminal' | 'report' | 'page';

export interface Grid {
  title: string;
  /** The headings come first, and each row starts with its name. */
  rows: string[][];
  note?: string;
}

/** Sets a row under the one above. Being a character, it survives a paste. */
export const INDENT = '\u2003';

/** A cell's figure, and any brackets after it, which a narrow screen sets on a line of their own. */
export function splitCell(cell: string): [figure: string, brackets: string] {
  const at = cell.search(/ \(.*\)$/);
  return at > 0 ? [cell.slice(0, at), cell.slice(at)] : [cell, ''];
}

export interface Section {
  kind: 'section';
  title: string;
  /** The accessible name, if not the title. */
  label?: string;
  /** What it found or holds, in a line. The page gives such a section a card, which may fold to that line. */
  gist?: string;
  /** Whether the page always starts it folded, or never does. */
  folds?: 'always' | 'never';
  /** Worked out at one site, and in neither the record nor the report. */
  isPrivate?: boolean;
  blocks: Block[];
}

export interface Table extends Grid {
  kind: 'table';
  /** The accessible name of its frame, if not the title. */
  label?: string;
  /** Marks a table of terms: the page dims those at 0, and pages and searches those that are ranked. */
  terms?: 'in order' | 'largest first';
}

/** SVG for a width in pixels, or nothing. Its text keeps its size at any width, and is escaped. */
export type Draw = (width: number) => string | undefined;

export type Block =
  | Section
  | Table
  /** Blocks that belong together. The page sets them one under another, or side by side. */
  | { kind: 'group'; layout?: 'columns' | 'table and chart'; blocks: Block[] }
  /** Sections of which the page shows one at a time. */
  | { kind: 'choice'; label: string; options: { name: string; section: Section }[] }
  | { kind: 'facts'; facts: (readonly [label: string, value: string])[] }
  /** The `caption` stands under it, and says what its marks mean. */
  | { kind: 'chart'; draw: Draw; caption?: string }
  /** Prose. With a `subject` the page offers to copy it. */
  | { kind: 'text'; text: string; subject?: string }
  /** Small print, unless it has a `tone`. */
  | { kind: 'note'; text: string; tone?: 'warning' | 'error'; remedies?: Notice['remedies'] }
  | { kind: 'list'; label: string; items: string[] }
  | { kind: 'code'; language: string; code: string };

/** Lets a list of blocks hold conditions. */
export type Blocks = Block | false | 0 | '' | null | undefined | readonly Blocks[];

export const blocksOf = (...blocks: readonly Blocks[]): Block[] =>
  blocks.flatMap((each) => (!each ? [] : 'kind' in each ? each : blocksOf(...each)));

export const section = (
  head: string | Omit<Section, 'kind' | 'blocks'>,
  ...blocks: readonly Blocks[]
): Section => ({
  kind: 'section',
  ...(typeof head === 'string' ? { title: head } : head),
  blocks: blocksOf(...blocks),
});

export const group = (...blocks: readonly Blocks[]): Block => ({
  kind: 'group',
  blocks: blocksOf(...blocks),
});

export const columns = (...blocks: readonly Blocks[]): Block => ({
  kind: 'group',
  layout: 'columns',
  blocks: blocksOf(...blocks),
});

export const table = (grid?: Omit<Table, 'kind'>): Blocks => grid && { kind: 'table', ...grid };

export const drawing = (draw: Draw, caption?: string): Block => ({ kind: 'chart', draw, caption });

export const text = (words?: string | false): Blocks => words && { kind: 'text', text: words };

export const note = (words?: string | false, tone?: 'warning' | 'error'): Blocks =>
  words && { kind: 'note', text: words, tone };
