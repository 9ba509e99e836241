import { logistic } from '#shared/families/logistic.ts';
import { PlainRows } from '#shared/optim/kernels/plain.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { SimdRows } from '#shared/optim/kernels/simd.ts';
import { seededRandom } from '#shared/random.ts';
import { figure, table, verdict } from './markdown.ts';
import { absent, askPeer } from './peers.ts';
import { Skipped, type Section } from './section.ts';
import { softmaxReport } from './softmax.ts';
import { fastest } from './timing.ts';
import { clippingOf } from '#shared/families/family.ts';

/** One agent's shard of Covtype, MNIST and CIFAR-10. */
const SHAPES = [
  [2_500, 54],
  [500, 784],
  [500, 3_072],
];
const WORKING_SET = 256;

interface Measured {
  shape: string;
  /** In seconds: plain, then SIMD. */
  gradient: number[];
  hessian: number[];
  blas?: { seconds: number; library: string };
}

function measure(count: number, width: number): Measured {
  const random = seededRandom(1);
  const draw = (length: number): Float64Array => Float64Array.from({ length }, () => random() - 0.5);
  const [x, y, w] = [draw(count * width), draw(count).map((value) => Number(value > 0)), draw(width)];
  const simd = SimdRows.allocate(count, width);
  if (!simd) throw new Skipped('this engine has no WebAssembly SIMD.');
  const both: Rows[] = [new PlainRows(count, width), simd];
  for (const { values, stride, response } of both) {
    for (let i = 0; i < count; i++) values.set(x.subarray(i * width, (i + 1) * width), i * stride);
    response.set(y);
  }
  const out = new Float64Array(width);
  const curvatures = draw(count).map(clippingOf(logistic).loss.curvature);
  const columns = Int32Array.from(w.keys()).filter((j) => j % Math.ceil(width / WORKING_SET) === 0);
  return {
    shape: `${figure(count)} × ${figure(width)}`,
    gradient: [
      askPeer<number>('plain', [x, y, w], [count, width]) ?? NaN,
      fastest(() => simd.gradient(clippingOf(logistic).loss, w, out)),
    ],
    hessian: both.map((rows) => fastest(() => rows.gram(curvatures, columns))),
    blas: askPeer('OpenBLAS', [x, y, w], [count, width]),
  };
}

export const section: Section = {
  title: 'Kernels',
  async run({ print }) {
    const results = SHAPES.map(([count, width]) => measure(count, width));
    print(
      table(
        ['Gradient', 'Plain, µs', 'SIMD, µs', 'OpenBLAS, µs', 'Plain ÷ SIMD', 'SIMD ÷ OpenBLAS'],
        results.map(({ shape, gradient: [plain, simd], blas }) => [
          shape,
          plain * 1e6,
          simd * 1e6,
          blas ? blas.seconds * 1e6 : '–',
          plain / simd,
          blas ? simd / blas.seconds : '–',
        ]),
      ),
    );
    const isFast = results.every(({ gradient: [plain, simd] }) => plain >= 4 * simd);
    print(verdict('at least 4 times as fast as the plain loop', isFast));
    const library = results[0].blas?.library;
    const isNear = results.every(({ gradient: [, simd], blas }) => blas && simd <= 2.5 * blas.seconds);
    print(library ? verdict(`within 2.5 times of NumPy on ${library}`, isNear) : absent('OpenBLAS'));
    for (const part of softmaxReport()) print(part);
    print(
      table(
        [`Hessian on up to ${WORKING_SET} columns`, 'Fallback, ms', 'SIMD, ms', 'Fallback ÷ SIMD'],
        results.map(({ shape, hessian: [plain, simd] }) => [shape, plain * 1e3, simd * 1e3, plain / simd]),
      ),
    );
  },
};
