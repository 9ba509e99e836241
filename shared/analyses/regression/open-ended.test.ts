import { expect, test } from 'vitest';
import { readTable } from '#shared/data/read.ts';
import { modelOn } from '#shared/testing/runs.ts';

test.each([{ weights: '3' }, { exposure: '3', loss: 'poisson' }] as const)(
  'the highest index of LIBSVM is no feature where the study has another use for it: %o',
  async (options) => {
    const lines = Array.from(
      { length: 60 },
      (_, i) => `${(i * 7) % 11} 1:${i % 5} 2:${i % 7} 3:${1 + (i % 4)}\n`,
    );
    const { table } = await readTable(new File(lines, 'a.svm'));
    const model = await modelOn([table], { target: 'label', ...options });
    expect(model.study.openEnded).toBe(true);
    expect(Object.keys(model.coefficients)).toEqual(['1', '2']);
  },
);
