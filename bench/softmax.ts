// The multinomial gradient against OpenBLAS, for the kernels section.
import { allocateRows } from '#shared/optim/kernels/index.ts';
import { seededRandom } from '#shared/random.ts';
import { figure, table, verdict } from './markdown.ts';
import { absent, askPeer } from './peers.ts';
import { cpuTime, fastest } from './timing.ts';

/** One agent's shard of Covtype, MNIST and CIFAR-10, with all their classes. */
const SHAPES = [
  [2_500, 54, 7],
  [500, 784, 10],
  [500, 3_072, 10],
];

function measure([count, width, classes]: number[]): { shape: string; simd: number; blas?: number } {
  const random = seededRandom(1);
  const draw = (length: number): Float64Array => Float64Array.from({ length }, () => random() - 0.5);
  const [x, w] = [draw(count * width), draw(classes * width)];
  const y = Float64Array.from({ length: count }, () => Math.floor(classes * random()));
  const rows = allocateRows(count, width);
  for (let i = 0; i < count; i++) rows.values.set(x.subarray(i * width, (i + 1) * width), i * rows.stride);
  rows.response.set(y);
  const out = new Float64Array(w.length);
  return {
    shape: `${figure(count)} × ${figure(width)}, ${classes} classes`,
    simd: fastest(() => rows.softmaxGradient(w, classes, out), cpuTime),
    blas: askPeer('OpenBLAS softmax', [x, y, w], [count, width, classes]),
  };
}

export function softmaxReport(): string[] {
  const results = SHAPES.map(measure);
  const isNear = results.every(({ simd, blas }) => blas && simd <= 2 * blas);
  return [
    table(
      ['Multinomial gradient', 'SIMD, µs', 'OpenBLAS, µs', 'SIMD ÷ OpenBLAS'],
      results.map(({ shape, simd, blas }) => [
        shape,
        simd * 1e6,
        blas ? blas * 1e6 : '–',
        blas ? simd / blas : '–',
      ]),
    ),
    results[0].blas ? verdict('within 2 times of OpenBLAS', isNear) : absent('OpenBLAS'),
  ];
}
