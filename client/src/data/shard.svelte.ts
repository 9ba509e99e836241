import { proxy, type Remote } from 'comlink';
import type { Declaration } from '#shared/data/declared.ts';
import type { ReadOptions } from '#shared/data/options.ts';
import type { Remapping } from '#shared/data/remap.ts';
import { noticeOf, type Notice, type ReadingOption, type Remedy } from '#shared/errors.ts';
import type { Codebook } from '#shared/study/codebook.ts';
import type { Study } from '#shared/study/study.ts';
import { EXAMPLES, type ExampleName } from '../examples/examples.ts';
import { exampleFile, exampleShard } from '../examples/load.ts';
import type { ShardKeeper } from '../worker/shard-keeper.ts';
import type { ShardSummary } from '../worker/shard-summary.ts';

/** All that is needed to read a shard again, as after a reload. */
export interface ShardSource {
  file: File;
  options: ReadOptions;
  remapping: Remapping;
  /** `added` counts the rows that its user has put below the example's own. */
  example?: { name: ExampleName; shard?: number; added?: number };
  /** A coordinator's columns, in place of the file's content. */
  declared?: Declaration[];
}

export interface Loaded {
  source: ShardSource;
  summary: ShardSummary;
}

export const isPublic = ({ source: { example } }: Loaded): boolean => Boolean(example && !example.added);

export const publicRowsOf = ({ source: { example }, summary }: Loaded): number =>
  example ? summary.rows - (example.added ?? 0) : 0;

type Attempt =
  | { state: 'none' }
  | { state: 'reading'; name: string; share: number }
  /** A new file, while its user decides whether it is to be read and mapped as the last was. */
  | { state: 'asking'; file: File }
  /** With its source, the file can be tried again under other choices. */
  | ({ state: 'refused'; source?: ShardSource } & Notice);

/** The page's side of the shard that its worker keeps. An attempt that fails leaves the loaded one in place. */
export class Shard {
  loaded = $state.raw<Loaded>();
  attempt = $state.raw<Attempt>({ state: 'none' });
  /** The last time that a hint led to "Rename values". */
  renaming = $state.raw<{ column?: string }>();
  #attempts = 0;

  constructor(
    private readonly keeper: Remote<ShardKeeper>,
    private readonly events?: { onChanging(next: ShardSource): void; onLoaded(loaded: Loaded): void },
  ) {}

  /** @param isAlike whether to keep the choices and mappings of the present file, which by default is asked if it has any */
  async open(file: File, isAlike?: boolean): Promise<void> {
    const { options = {}, remapping = {} } = this.loaded?.source ?? {};
    const hasChoices = [...Object.values(options), ...Object.values(remapping)].some(
      (choice) => choice !== undefined && choice.length !== 0,
    );
    if (!hasChoices || isAlike === false) return this.read({ file, options: {}, remapping: {} });
    if (isAlike) return this.read({ file, options, remapping });
    this.cancel();
    this.attempt = { state: 'asking', file };
  }

  showRenaming(column?: string): void {
    this.renaming = { column };
  }

  declare(declared: Declaration[], name = this.loaded?.summary.name ?? ''): Promise<void> {
    return this.read({ file: new File([], name), options: {}, remapping: {}, declared });
  }

  /** @param shard which share of the example; without it, the whole */
  async openExample(name: ExampleName, shard?: number): Promise<void> {
    const turn = this.#begin(`the ${EXAMPLES[name].noun}`);
    try {
      const file = await (shard === undefined ? exampleFile(name) : exampleShard(name, shard));
      if (turn === this.#attempts)
        await this.read({ file, options: {}, remapping: {}, example: { name, shard } });
    } catch (error) {
      if (turn === this.#attempts) this.attempt = { state: 'refused', ...noticeOf(error) };
    }
  }

  /** Adds a line of its user's own to an example. */
  async add(line: string): Promise<void> {
    const source = this.loaded?.source;
    if (!source?.example) return;
    const { file, example } = source;
    const longer = new File([file, line], file.name);
    await this.read({ ...source, file: longer, example: { ...example, added: (example.added ?? 0) + 1 } });
  }

  async read(source: ShardSource): Promise<void> {
    const { file, options, remapping, declared } = source;
    const turn = this.#begin(file.name);
    this.events?.onChanging(source);
    const onProgress = proxy((share: number) => {
      if (turn === this.#attempts && this.attempt.state === 'reading')
        this.attempt = { ...this.attempt, share };
    });
    let ending: Attempt = { state: 'none' };
    try {
      const summary = await (declared
        ? this.keeper.declare(file.name, declared)
        : this.keeper.read(file, options, remapping, onProgress));
      // Even if it was cancelled too late: the page must show what the worker holds.
      if (summary) this.#hold({ source, summary });
    } catch (error) {
      ending = { state: 'refused', ...noticeOf(error), source };
    }
    if (turn === this.#attempts) this.attempt = ending;
  }

  cancel(): void {
    this.#attempts += 1;
    this.attempt = { state: 'none' };
    void this.keeper.cancel();
  }

  async remap(remapping: Remapping): Promise<void> {
    if (!this.loaded) return;
    const source = { ...this.loaded.source, remapping };
    this.events?.onChanging(source);
    this.#hold({ source, summary: await this.keeper.remap(remapping) });
  }

  /** Reads the file again, or renames a level, as a remedy says. */
  apply(remedy: Remedy & { reading: ReadingOption }, source = this.loaded?.source): void {
    if (!source) return;
    const { reading, column = '', from = '', value } = remedy;
    const { options, remapping } = source;
    if (reading === 'recode') {
      // Remarks are made on the file's own names.
      const name = remapping.columns?.find((renamed) => renamed.from === column)?.to ?? column;
      const levels = [...(remapping.levels ?? []), { column: name, from, to: String(value) }];
      return void this.remap({ ...remapping, levels });
    }
    const entry = { column, token: String(value) };
    const additions: Partial<Record<ReadingOption, unknown>> = {
      na: value,
      naIn: entry,
      notNa: entry,
      codes: column,
    };
    const earlier = options[reading];
    const chosen =
      reading in additions ? [...(Array.isArray(earlier) ? earlier : []), additions[reading]] : value;
    void this.read({ ...source, options: { ...options, [reading]: chosen } });
  }

  readDeclarations(file: File): ReturnType<ShardKeeper['readDeclarations']> {
    return this.keeper.readDeclarations(file);
  }

  ownValues(column: number): Promise<string[] | null> {
    return this.keeper.ownValues(column);
  }

  draftCodebook(study: Study, namesRare: boolean): Promise<Codebook> {
    return this.keeper.draftCodebook(study, namesRare);
  }

  #begin(name: string): number {
    this.attempt = { state: 'reading', name, share: 0 };
    return ++this.#attempts;
  }

  #hold(loaded: Loaded): void {
    this.loaded = loaded;
    this.events?.onLoaded(loaded);
  }
}
