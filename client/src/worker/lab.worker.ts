import { expose } from 'comlink';
import { readTable } from '#shared/data/read.ts';
import { cellText, type Table } from '#shared/data/table.ts';
import { eavesdrop, featuresOf, type Findings, type Scene } from '#shared/lab/eavesdrop/eavesdrop.ts';
import type { Guarantee } from '#shared/lab/guarantee.ts';
import { Race, type Course, type Lane, type Searches } from '#shared/lab/race.ts';
import type { Followed } from '#shared/lab/trails.ts';
import { columnFinder } from '#shared/study/columns.ts';
import { draftStudy, type StudyOptions } from '#shared/study/draft.ts';
import type { Study } from '#shared/study/study.ts';
import { EXAMPLES } from '../examples/examples.ts';
import { exampleFile } from '../examples/load.ts';
import { ShardKeeper } from './shard-keeper.ts';

/** The page gets a snapshot at least this often. */
const BATCH_MS = 60;

export interface Snapshot {
  clock: number;
  isOver: boolean;
  lanes: Lane[];
  guarantee: Guarantee;
  followed: Followed[];
}

const snapshotOf = ({ clock, isOver, lanes, guarantee, followed }: Race): Snapshot => ({
  clock,
  isOver,
  lanes,
  guarantee,
  followed,
});

export class LabWorker extends ShardKeeper {
  #race?: Race;
  #search?: Generator<Searches, Searches>;
  #digits?: { table: Table; study: Study };

  async prepare(options: StudyOptions, course: Omit<Course, 'study'>): Promise<Snapshot> {
    this.#race?.stop();
    this.#race = this.#search = undefined;
    const { study } = draftStudy(options, [this.table]);
    this.#race = await Race.prepare(this.table, { ...course, study });
    return snapshotOf(this.#race);
  }

  async advance(exchanges: number): Promise<Snapshot | undefined> {
    const race = this.#race;
    if (!race) return undefined;
    const [goal, deadline] = [race.clock + exchanges, performance.now() + BATCH_MS];
    while (race.clock < goal && !race.isOver && performance.now() < deadline) await race.step();
    return snapshotOf(race);
  }

  /** Searches for steps for a moment. To stop the search is to ask no more. */
  search(isNew: boolean): { searches: Searches; isDone: boolean } {
    if (isNew) this.#search = this.#race?.search();
    for (const deadline = performance.now() + BATCH_MS; this.#search;) {
      const { value: searches, done: isDone = false } = this.#search.next();
      if (isDone || performance.now() > deadline) return { searches, isDone };
    }
    return { searches: {}, isDone: true };
  }

  async digit(row: number): Promise<{ image: Float64Array; label: string }> {
    const { table, study } = await this.#loadDigits();
    return { image: featuresOf(table, study, row), label: cellText(columnFinder(table)(study.target), row) };
  }

  async eavesdrop(scene: Scene): Promise<Findings> {
    const { table, study } = await this.#loadDigits();
    return eavesdrop(table, study, scene);
  }

  async #loadDigits(): Promise<{ table: Table; study: Study }> {
    if (this.#digits) return this.#digits;
    const { table } = await readTable(await exampleFile('digits'));
    // Without l1, which would blur the published method's message and flatter the others.
    const { study } = draftStudy({ ...EXAMPLES.digits.study, l1: 0 }, [table]);
    return (this.#digits = { table, study });
  }
}

expose(new LabWorker());
