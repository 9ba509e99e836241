import type { Table } from '#shared/data/table.ts';
import { InputError, type Fault } from '#shared/errors.ts';
import { bindShard, noUsableRows, type Binding } from './bind.ts';
import { departuresOf, type Departure } from './departures.ts';
import type { Study } from './study.ts';

/** What a peer sees of its own shard under a study, before Ready. */
export interface Review {
  rows: number;
  usable: number;
  costliest: Binding['costliest'];
  /** The model's terms, as far as this shard's levels tell. */
  terms: number;
  /** Why the shard cannot take part. Only `shareable` may be shown to other peers. */
  fault: Fault | null;
  departures: Departure[];
}

export function countTerms({ features }: Binding): number {
  return features.reduce(
    (sum, bound) => sum + (bound.type === 'numeric' ? 1 : Math.max(0, bound.levels.length - 1)),
    0,
  );
}

export function reviewShard(table: Table, study: Study): Review {
  const faultOf = ({ message, shareable, remedies }: Fault): Fault => ({ message, shareable, remedies });
  const known = { rows: table.rows, departures: departuresOf(table, study) };
  try {
    const binding = bindShard(table, study);
    const usable = binding.usable.length;
    const fault = usable === 0 ? faultOf(noUsableRows(table, binding)) : null;
    return { ...known, usable, costliest: binding.costliest, terms: countTerms(binding), fault };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...known, usable: 0, costliest: null, terms: 0, fault: faultOf(error) };
  }
}
