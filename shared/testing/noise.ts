import { seededRandom } from '#shared/random.ts';

/** Stands in for `addNoise`, which takes no seed. */
export function seededNoise(seed: number) {
  const random = seededRandom(seed);
  return (values: Float64Array, deviation: number) => {
    for (let j = 0; j < values.length; j++)
      values[j] += deviation * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    return values;
  };
}
