import type { Table } from '#shared/data/table.ts';
import { InputError, type Fault, type Notice } from '#shared/errors.ts';
import { widthOf } from '#shared/formula/variables.ts';
import { firstLevels } from './contrasts.ts';
import { formulaOf } from './formula.ts';
import { counted } from '#shared/wording.ts';
import { bindShard, noUsableRows, type Binding } from './bind.ts';
import { emptyFeatures, withAbsentFeatures } from './absent.ts';
import { columnFinder, undoubted } from './columns.ts';
import { departuresOf, type Departure } from './departures.ts';
import { followUpFaults, unlistedValues } from './follow-up-checks.ts';
import { namedColumns, type Study } from './study.ts';

/** What a peer sees of its own shard under a study, before Ready. */
export interface Review {
  rows: number;
  usable: number;
  costliest: Binding['costliest'];
  weightless?: number;
  /** The model's terms, as far as this shard's levels tell. */
  terms: number;
  /** Why the shard cannot take part. Only `shareable` may be shown to other peers. */
  fault: Fault | null;
  /** Whether the header alone shows the fault. Of any other, even that there is one may answer a question about a cell. */
  isHeaderFault?: boolean;
  /** Whether the fault is only that no row is usable. */
  isEmpty?: boolean;
  departures: Departure[];
  /** Where its times or events may not be what the study takes them for. */
  outcomeNotices?: Notice[];
}

/** In any role. */
export const usedColumns = (study: Study): string[] => [
  ...namedColumns(study).map(([, column]) => column),
  ...new Set([
    ...study.features.map(({ name }) => name),
    ...(study.subgroups ?? []),
    ...(study.strata ?? []),
  ]),
];

export function checkHeader(table: Table, names: readonly string[]): void {
  for (const column of names.map(columnFinder(table)))
    if (column.unsuitable === 'duplicate name') undoubted(column);
}

export function countTerms(study: Study, { features }: Binding): number {
  const levels = new Map(
    features.flatMap((bound, i) =>
      bound.type === 'numeric' ? [] : [[study.features[i].name, bound.levels.length]],
    ),
  );
  if (!study.formula && levels.size === 0) return features.length;
  const { terms } = formulaOf(study.formula, study.features);
  const firsts = firstLevels(terms, (name) => levels.has(name), study);
  const widths = terms.map((term, position) =>
    term.reduce((product, variable, at) => {
      const first = firsts[position][at];
      if (first !== undefined) return product * Math.max(0, (levels.get(variable.label) ?? 2) - first);
      return product * widthOf(variable);
    }, 1),
  );
  return widths.reduce((sum, width) => sum + width, 0);
}

/** As plain data, which can cross to another thread. */
export const faultOf = ({ message, shareable, remedies }: Fault): Fault => ({ message, shareable, remedies });

export function reviewShard(shard: Table, study: Study): Review {
  const table = withAbsentFeatures(shard, study);
  const known = { rows: table.rows, departures: departuresOf(table, study) };
  let isHeaderFault = true;
  try {
    checkHeader(table, usedColumns(study));
    isHeaderFault = false;
    const binding = bindShard(table, study);
    const usable = binding.usable.length;
    const fault = usable === 0 ? faultOf(noUsableRows(table, binding)) : null;
    const { costliest, weightless } = binding;
    const outcomeNotices = [
      ...followUpFaults(table, study, binding),
      ...unlistedValues(study, [binding]),
      ...emptyFeatures(table, study),
    ];
    return {
      ...known,
      ...(outcomeNotices.length > 0 && { outcomeNotices }),
      usable,
      costliest,
      weightless,
      terms: countTerms(study, binding),
      fault,
      ...(fault && { isEmpty: true }),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...known, usable: 0, costliest: null, terms: 0, fault: faultOf(error), isHeaderFault };
  }
}

export const weightlessWords = (rows: number): string => `A weight of 0 leaves out ${counted(rows, 'row')}.`;
