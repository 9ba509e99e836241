import { columnNamed } from '../study/candidates.ts';
import { defaultForm } from '../study/form.ts';
import type { ShardSummary } from '../worker/shard-summary.ts';
import type { Settings } from './settings.ts';

export interface OwnTarget {
  target: string;
  /** Of a target of text. */
  classes: string[];
  /** The class that is set against the rest, since the race is over one vector of coefficients. */
  positive: string[];
  fault?: string;
}

/** What is predicted in a visitor's own file. */
export function ownTarget(summary: ShardSummary, wanted: Pick<Settings, 'target' | 'positive'>): OwnTarget {
  const target = columnNamed(summary, wanted.target)?.name || defaultForm(summary).target;
  const column = columnNamed(summary, target);
  if (column?.type !== 'text') return { target, classes: [], positive: [] };
  const classes = column.values ?? [];
  return {
    target,
    classes,
    positive: classes.includes(wanted.positive) ? [wanted.positive] : classes.slice(0, 1),
    ...(!column.values && {
      fault: `"${target}" is text with too many different values to be classes. Choose another target.`,
    }),
  };
}
