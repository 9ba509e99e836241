/** Something that a section needs and this machine lacks. The benchmark notes it and goes on. */
export class Skipped extends Error {}

export interface Context {
  /** The folder of real data, laid out as docs/performance.md describes, if one was given. */
  data?: string;
  /** Of a section whose rows take long, only those whose name holds this text. */
  only?: string;
  /** Adds a paragraph or table of Markdown to the results. Progress belongs on standard error. */
  print(markdown: string): void;
}

/** One part of `npm run bench`. A module in the list of main.ts exports one as `section`. */
export interface Section {
  title: string;
  run(context: Context): Promise<void>;
}
