import type { Table } from '#shared/data/table.ts';
import { Accountant, type Spend } from '#shared/privacy/accountant.ts';
import { bindShard } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import { listed } from '#shared/wording.ts';
import { encodingOf } from '#shared/design/encoding.ts';
import type { Epoch } from './epoch.ts';
import type { Outcome } from './events.ts';
import { roundReporter } from './progress.ts';
import { buildPrivateDesign } from '#shared/design/private/design.ts';
import { privateLevels } from '#shared/design/private/levels.ts';
import { solvePrivately } from '#shared/solvers/private.ts';

/** A study under differential privacy. Every use of the rows is charged to the accountant; none is exact. */
export async function runPrivateStudy(
  epoch: Epoch,
  study: Study,
  budget: Spend,
  shard: Table,
): Promise<Outcome> {
  const { mailbox, observe } = epoch;
  const accountant = new Accountant(budget);

  observe({ type: 'phase', phase: 'agreeing' });
  const binding = bindShard(shard, study);
  const levels = [[], ...privateLevels(study, binding, accountant)];
  const { agreed, network } = await epoch.agree(study, { levels, highestIndex: 0 });

  observe({ type: 'phase', phase: 'scaling' });
  const design = await buildPrivateDesign(
    network,
    study,
    binding,
    encodingOf(study, agreed.levels),
    accountant,
  );
  observe({ type: 'terms', terms: design.terms });

  observe({ type: 'phase', phase: 'solving' });
  const { w, clip, noise } = await solvePrivately(
    network,
    study,
    design,
    accountant,
    roundReporter(mailbox, observe),
  );

  const estimated = study.features
    .filter(({ type, levels }) => type !== 'numeric' && !levels)
    .map(({ name }) => name);
  const warnings = [
    `This model is approximate: it was fitted under differential privacy (ε = ${budget.epsilon}, δ = ${budget.delta}), and its row count is noisy too.`,
    estimated.length > 0 &&
      `Rare levels of ${listed(estimated)} were not named, and count as the first level. Declare the levels to keep them apart.`,
    design.unranged.length > 0 &&
      `Too few rows to estimate a range for ${listed(design.unranged)}, so the coefficient is 0. Declare the range, or raise epsilon.`,
  ];
  const model = epoch.modelOf(study, design, w, {
    privacy: { approximate: true, ...budget, clip, noise },
    noInference: 'Standard errors would need exact totals, which differential privacy does not release.',
    warnings: warnings.filter((warning) => warning !== false),
  });
  return { model };
}
