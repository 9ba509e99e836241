import { Counter, type Counts } from '#shared/design/counts/check.ts';
import type { Encoding } from '#shared/design/encoding.ts';
import { findLoneRows, refusalOver } from '#shared/design/lone-rows/find.ts';
import { setsOf, setsToRemember } from '#shared/design/lone-rows/matrix.ts';
import { sampleOf, withPooledKnots, type Sample } from '#shared/design/sample.ts';
import { loneRowsRule, ownLevelsRule, USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import { GUARDS } from '#shared/release/release.ts';
import { releasedRowsOf } from '#shared/release/row-sets.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import type { Fitting } from './fitting.ts';

/** Deals out the rows and passes the guards, each before the sums that it covers. */
export async function guardedSample(
  fitting: Fitting,
  study: Study,
  binding: Binding,
  encoding: Encoding,
): Promise<{ sample: Sample; counts: Counts }> {
  const { gate, table: shard, observe, lane } = fitting;
  const [{ demands, released, seesAllShards, acceptedLines }, minimum] = [lane.supervision, lane.minimum()];
  // Whoever holds all the shards has no secret from itself, so it looks only on request.
  const rule = seesAllShards && !demands?.loneRows ? undefined : loneRowsRule(study, demands);
  const accepted = new Set(acceptedLines);
  const checkLoneRows = (sample: Sample): void => {
    const found = rule && findLoneRows(shard, study, binding, sample, released);
    if (!found || found.lines.every((line) => accepted.has(line))) return;
    if (rule === 'stop') throw refusalOver(shard, found);
    observe({ type: 'notice', ...found });
    for (const line of found.lines) accepted.add(line);
  };

  const drawn = sampleOf(study, binding, encoding, gate.seat);
  checkLoneRows(drawn);
  if (rule) lane.intend(setsOf(shard, study, binding, drawn));
  gate.pass(GUARDS.loneRows);

  const counter = new Counter(gate, study, binding, drawn, minimum);
  fitting.tell(await counter.countColumns(!seesAllShards && ownLevelsRule(study, demands) === 'stop'));
  const sample = await withPooledKnots(gate, study, binding, drawn, minimum ?? USUAL_MINIMUM);
  if (sample !== drawn) checkLoneRows(sample);
  const counts = await counter.countTerms(sample.encoding);

  if (!seesAllShards)
    observe({ type: 'released', rows: releasedRowsOf(shard, setsToRemember(shard, study, binding, sample)) });
  return { sample, counts };
}
