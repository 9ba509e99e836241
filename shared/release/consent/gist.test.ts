import { expect, test } from 'vitest';
import { parseStudy } from '#shared/study/study.ts';
import { describeDisclosure } from '#shared/analyses/disclosure.ts';
import { planOf } from '#shared/plan/plan.ts';

const gist = (options, peers = 4, topology = 'auto') =>
  describeDisclosure(
    planOf(
      parseStudy({ target: 'y', loss: 'squared', features: [{ name: 'a', type: 'numeric' }], ...options }),
    ),
    peers,
    topology,
  ).gist;

test('the gist names each way past the masks, and only where there is one', () => {
  expect(gist({})).not.toMatch(/neighbour|each site|categories|other peer/);
  for (const heard of [gist({ roundMasks: false }), gist({}, 2), gist({}, 4, 'star')])
    expect(heard).toContain('A neighbour may read');
  expect(gist({ method: 'newton' }, 2)).toMatch(/other peer can work out your sums\.$/);
  expect(gist({ crossValidation: { folds: 'sites' } })).toContain('shows your sums to every peer');
  expect(gist({ features: [{ name: 'a', type: 'categorical' }] })).toContain('names of your categories');
  expect(gist({ loss: 'multinomial' })).toContain('names of your categories');
});
