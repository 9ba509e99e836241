import { transferHandlers } from 'comlink';
import {
  fileColumns,
  invalidity,
  loneRowsOf,
  reachOf,
  reviewPlan,
  studiesOf,
} from '#shared/analyses/review.ts';
import { readDeclarations } from '#shared/analyses/declared-columns.ts';
import { draftPlan, isPrivatePlan } from '#shared/analyses/plan-file.ts';
import { disclosureWarnings } from '#shared/analyses/risks.ts';
import { declarationsOf, declaredTable, type Declaration, type Tellable } from '#shared/data/declared.ts';
import { previewOf } from '#shared/data/preview.ts';
import { readTable, type ReadOptions, type ReadResult } from '#shared/data/read.ts';
import { remapTable, type Remapping } from '#shared/data/remap.ts';
import type { Table } from '#shared/data/table.ts';
import type { LoneRows } from '#shared/design/lone-rows/find.ts';
import { InputError, noticeOf, type Notice } from '#shared/errors.ts';
import { loneRowsRule, type Demands } from '#shared/privacy/demands.ts';
import type { Plan } from '#shared/plan/plan.ts';
import type { ReleasedRows } from '#shared/release/row-sets.ts';
import { digestOfRows } from '#shared/site/log.ts';
import { draftCodebook } from '#shared/study/codebook-draft.ts';
import type { Codebook } from '#shared/study/codebook.ts';
import { remarksFor } from '#shared/study/remarks.ts';
import { noticesRowByRow } from '#shared/study/row-by-row.ts';
import type { Study } from '#shared/study/study.ts';
import { draftForm, type PlanDraft } from '../plan/draft.ts';
import type { PlanForm } from '../plan/form.ts';
import { unassessed, type Assessment } from './assessment.ts';
import { fewValues, summarize, type ShardSummary } from './shard-summary.ts';

// Comlink would drop an error's remedies. The page's side copies each field of `value` to the error that it throws.
transferHandlers.get('throw')!.serialize = (thrown) => [
  { isError: true, value: noticeOf((thrown as { value: unknown }).value) },
  [],
];

interface Held {
  read: ReadResult;
  table: Table;
  summary: ShardSummary;
  remapping: Remapping;
  /** Reads the file row by row, once. */
  reread(): Promise<ReadResult>;
  /** The table for private studies, once one has been assessed. */
  fixed?: Table;
  /** The last check for lone rows, which is too slow to repeat whenever a peer comes or goes. */
  checked?: { key: string; loneRows?: LoneRows };
}

/** What the check for lone rows goes by, beside the plan. */
export interface Guarded {
  demands: Demands;
  released: readonly ReleasedRows[];
}

const mapped = ({ table }: ReadResult, remapping: Remapping): Table =>
  remapping.columns?.length || remapping.levels?.length ? remapTable(table, remapping) : table;

const fixedTable = async (held: Held): Promise<Table> =>
  (held.fixed ??= mapped(await held.reread(), held.remapping));

function loneRowsIn(held: Held, plan: Plan, { demands, released }: Guarded): LoneRows | undefined {
  const key = JSON.stringify([plan, loneRowsRule(plan, demands) !== undefined, released]);
  if (held.checked?.key !== key)
    held.checked = { key, loneRows: loneRowsOf(held.table, plan, demands, released) };
  return held.checked.loneRows;
}

/** Keeps the shard inside the worker. The page gets summaries of it, never the table. */
export class ShardKeeper {
  #held?: Held;
  #reading?: AbortController;

  get table(): Table {
    return this.#holding.table;
  }

  tableFor({ privacy }: Plan): Table {
    const table = privacy ? this.#holding.fixed : this.table;
    if (!table) throw new InputError('The file was not checked against this study.');
    return table;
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
      let again = options.rowByRow ? Promise.resolve(read) : undefined;
      const reread = (): Promise<ReadResult> => (again ??= readTable(file, { ...options, rowByRow: true }));
      return this.#hold({ read, reread }, remapping);
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  }

  declare(name: string, columns: Declaration[]): ShardSummary {
    const table = declaredTable(name, columns);
    const read: ReadResult = {
      table,
      detected: { format: 'delimited', gzip: false },
      remarks: [],
      ambiguities: [],
      notices: [],
      preview: previewOf(table),
    };
    return this.#hold({ read, reread: async () => read }, {});
  }

  readDeclarations(file: File): ReturnType<typeof readDeclarations> {
    return readDeclarations(file);
  }

  declarations(): Tellable[] {
    return declarationsOf(this.table);
  }

  digestOfRows(): Promise<string> {
    return digestOfRows(this.table);
  }

  cancel(): void {
    this.#reading?.abort();
  }

  remap(remapping: Remapping): ShardSummary {
    return this.#hold(this.#holding, remapping);
  }

  /** A column's values as the file has them, before any is mapped. */
  ownValues(column: number): string[] | null {
    return fewValues(this.#holding.read.table.columns[column]);
  }

  /** @param guarded absent for public rows */
  async assess(plan: Plan, peers: number, publicRows = 0, guarded?: Guarded): Promise<Assessment> {
    const held = this.#holding;
    const block = invalidity(plan);
    if (block) return { ...unassessed(held.table.rows), invalidity: block };
    const table = plan.privacy ? await fixedTable(held) : held.table;
    const loneRows = guarded && loneRowsIn(held, plan, guarded);
    const assessment = {
      ...reviewPlan(table, plan),
      warnings: disclosureWarnings(table, plan, peers, loneRows, publicRows),
      loneRows,
      reach: reachOf(table, plan),
      columns: fileColumns(plan),
    };
    if (!plan.privacy) return assessment;
    const studies = studiesOf(plan);
    const remarksOn = ({ columns }: Table): Notice[] =>
      studies.flatMap((study) => remarksFor(columns, study));
    const shown = new Set([...held.read.remarks, ...remarksOn(held.table)].map(({ message }) => message));
    const notices = [
      ...(table.statement?.remarks ?? []),
      ...remarksOn(table),
      ...studies.flatMap((study) => noticesRowByRow(table, study)),
    ].filter(({ message }) => !shown.has(message) && shown.add(message));
    return { ...assessment, reading: { choices: table.statement?.choices, notices } };
  }

  async draftForm(form: PlanForm): Promise<PlanDraft> {
    const held = this.#holding;
    return draftForm(form, form.safeguards.privacy ? await fixedTable(held) : held.table, held.summary);
  }

  async draftPlan(file: unknown): Promise<Plan> {
    return draftPlan(file, [isPrivatePlan(file) ? await fixedTable(this.#holding) : this.table]).plan;
  }

  draftCodebook(study: Study, namesRare: boolean): Codebook {
    return draftCodebook([this.table], study, namesRare);
  }

  #hold({ read, reread }: Pick<Held, 'read' | 'reread'>, remapping: Remapping): ShardSummary {
    const table = mapped(read, remapping);
    this.#held = { read, reread, remapping, table, summary: summarize(read, table) };
    return this.#held.summary;
  }
}
