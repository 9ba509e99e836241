import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { transferHandlers } from 'comlink';
import { chunksOf } from '#shared/data/formats/chunks.ts';
import { readTable, type ReadOptions, type ReadResult } from '#shared/data/read.ts';
import { remapTable, type Remapping } from '#shared/data/remap.ts';
import type { Table } from '#shared/data/table.ts';
import { noticeOf } from '#shared/errors.ts';
import { disclosureWarnings } from '#shared/privacy/disclosure.ts';
import { draftCodebook } from '#shared/study/codebook-draft.ts';
import type { Codebook } from '#shared/study/codebook.ts';
import { reviewShard, type Review } from '#shared/study/review.ts';
import type { Study } from '#shared/study/study.ts';
import { fewValues, summarize, type ShardSummary } from './shard-summary.ts';

// Comlink would drop an error's remedies. The page's side copies each field of `value` to the error that it throws.
transferHandlers.get('throw')!.serialize = (thrown) => [
  { isError: true, value: noticeOf((thrown as { value: unknown }).value) },
  [],
];

export interface Assessment extends Review {
  warnings: string[];
}

interface Held {
  read: ReadResult;
  table: Table;
}

const mapped = ({ table }: ReadResult, remapping: Remapping): Table =>
  remapping.columns?.length || remapping.levels?.length ? remapTable(table, remapping) : table;

/** Keeps the shard inside the worker. The page gets summaries of it, never the table. */
export class ShardKeeper {
  #held?: Held;
  #reading?: AbortController;

  get table(): Table {
    return this.#holding.table;
  }

  get #holding(): Held {
    if (!this.#held) throw new Error('No file is loaded in this tab.');
    return this.#held;
  }

  /** Resolves to nothing if cancelled. If that happens or the file is refused, the earlier shard stays. */
  async read(
    file: File,
    options: ReadOptions,
    remapping: Remapping,
    onProgress: (share: number) => void,
  ): Promise<ShardSummary | undefined> {
    this.cancel();
    const { signal } = (this.#reading = new AbortController());
    try {
      const read = await readTable(file, options, { signal, onProgress });
      return this.#hold(read, remapping);
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  }

  cancel(): void {
    this.#reading?.abort();
  }

  remap(remapping: Remapping): ShardSummary {
    return this.#hold(this.#holding.read, remapping);
  }

  /** A column's values as the file has them, before any is mapped. */
  ownValues(column: number): string[] | null {
    return fewValues(this.#holding.read.table.columns[column]);
  }

  assess(study: Study, peers: number): Assessment {
    return { ...reviewShard(this.table, study), warnings: disclosureWarnings(this.table, study, peers) };
  }

  draftCodebook(study: Study, namesRare: boolean): Codebook {
    return draftCodebook([this.table], study, namesRare);
  }

  /** Identifies a file by its bytes, so that its privacy budget follows it under any name. */
  async fingerprint(file: File): Promise<string> {
    const hash = sha256.create();
    for await (const chunk of chunksOf(file)) hash.update(chunk);
    return bytesToHex(hash.digest());
  }

  #hold(read: ReadResult, remapping: Remapping): ShardSummary {
    this.#held = { read, table: mapped(read, remapping) };
    return summarize(read, this.#held.table);
  }
}
