import { randomBytes } from '@noble/hashes/utils.js';

/** The most that the platform's generator gives at once. */
const POOL_BYTES = 65_536;
/** Released values lie on a grid this much finer than the noise, so that their last bits tell nothing. */
const GRID = 1_024;

let pool = new Uint32Array(0);
let used = 0;

/** In (0, 1], with 53 bits from the platform's cryptographic generator. */
function uniform(): number {
  if (used === pool.length) [pool, used] = [new Uint32Array(randomBytes(POOL_BYTES).buffer), 0];
  return ((pool[used++] >>> 11) * 2 ** 32 + pool[used++] + 1) / 2 ** 53;
}

/** Adds independent Gaussian noise to each value in place (Box and Muller), and returns the array. */
export function addNoise(values: Float64Array, deviation: number): Float64Array {
  const step = deviation / GRID;
  for (let j = 0; j < values.length; j++) {
    const normal = Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
    values[j] = Math.round((values[j] + deviation * normal) / step) * step;
  }
  return values;
}
