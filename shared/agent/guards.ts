import type { Table } from '#shared/data/table.ts';
import { Counter, type Counts } from '#shared/design/counts/check.ts';
import type { Encoding } from '#shared/design/encoding.ts';
import { findLoneRows, refusalOver } from '#shared/design/lone-rows/find.ts';
import { setsToRemember } from '#shared/design/lone-rows/matrix.ts';
import { sampleOf, withPooledKnots, type Sample } from '#shared/design/sample.ts';
import { loneRowsRule, ownLevelsRule, USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import { GUARDS } from '#shared/release/release.ts';
import { releasedRowsOf } from '#shared/release/row-sets.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import type { Epoch, Supervision } from './epoch.ts';

export const stopsAtOwnLevel = (study: Study, { seesAllShards, demands }: Supervision): boolean =>
  !seesAllShards && ownLevelsRule(study, demands) === 'stop';

/** Deals out the rows and passes the guards, each before the sums that it covers. */
export async function guardedSample(
  { gate, supervision, observe }: Epoch,
  study: Study,
  { shard, binding, encoding }: { shard: Table; binding: Binding; encoding: Encoding },
  minimum: number | null,
): Promise<{ sample: Sample; counts: Counts }> {
  const { demands, released, seesAllShards } = supervision;
  // Whoever holds all the shards has no secret from itself, so it looks only on request.
  const rule = seesAllShards && !demands?.loneRows ? undefined : loneRowsRule(study, demands);
  const accepted = new Set(supervision.acceptedLines);
  const checkLoneRows = (sample: Sample): void => {
    const found = rule && findLoneRows(shard, study, binding, sample, released);
    if (!found || found.lines.every((line) => accepted.has(line))) return;
    if (rule === 'stop') throw refusalOver(shard, found);
    observe({ type: 'notice', ...found });
    for (const line of found.lines) accepted.add(line);
  };

  const drawn = sampleOf(study, binding, encoding, gate.seat);
  checkLoneRows(drawn);
  gate.pass(GUARDS.loneRows);

  const counter = new Counter(gate, study, binding, drawn, minimum);
  const ownLevels = await counter.countColumns(stopsAtOwnLevel(study, supervision));
  if (!seesAllShards) for (const notice of ownLevels) observe({ type: 'notice', ...notice });
  const sample = await withPooledKnots(gate, study, binding, drawn, minimum ?? USUAL_MINIMUM);
  if (sample !== drawn) checkLoneRows(sample);
  const counts = await counter.countTerms(sample.encoding);

  if (!seesAllShards)
    observe({ type: 'released', rows: releasedRowsOf(shard, setsToRemember(shard, study, binding, sample)) });
  return { sample, counts };
}
