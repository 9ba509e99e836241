import { MODULES } from './simd.generated.ts';

const PAGE = 65_536;
const CACHE_LINE = 64;
/** Room for the shards of several agents. A browser allows about a hundred live memories, and the Lab has 200 agents. */
const SHARED_BYTES = 32 * 2 ** 20;
/** The float64 entries at the start of each arena, which any call may overwrite. */
export const WORKSPACE = 2 ** 19;

/** The exports of assembly/index.ts, classes.ts and sparse.ts, where the arguments are described. */
export type Kernels = Record<
  | 'gradient'
  | 'multiply'
  | 'multiplyTransposed'
  | 'packPanel'
  | 'addPanel'
  | 'multiplyMany'
  | 'softmaxGradient'
  | 'gather'
  | 'residuals',
  (...args: number[]) => void
>;

/**
 * A WebAssembly memory with the kernels that work on it. It never grows, so views of it stay valid, and it
 * never reuses space: the garbage collector frees it with the last shard that it holds.
 */
export class Arena {
  readonly kernels: Kernels;
  readonly workspace: Float64Array;
  private readonly buffer: ArrayBuffer;
  private used = 0;

  constructor(modules: WebAssembly.Module[], bytes: number) {
    const pages = Math.ceil((bytesFor([WORKSPACE]) + bytes) / PAGE);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.kernels = Object.fromEntries(
      modules.flatMap((module) =>
        Object.entries(new WebAssembly.Instance(module, { env: { memory } }).exports),
      ),
    ) as Kernels;
    this.buffer = memory.buffer;
    this.workspace = this.take(WORKSPACE);
  }

  get room(): number {
    return this.buffer.byteLength - this.used;
  }

  /** A zeroed array. */
  take(length: number): Float64Array {
    const array = new Float64Array(this.buffer, this.used, length);
    this.used += bytesFor([length]);
    return array;
  }
}

function bytesFor(lengths: readonly number[]): number {
  return lengths.reduce((sum, length) => sum + Math.ceil((length * 8) / CACHE_LINE) * CACHE_LINE, 0);
}

let compiled: WebAssembly.Module[] | null | undefined;
let shared: Arena | undefined;

/** Each module is under the 4 kB that every browser compiles synchronously on any thread. */
function compile(): WebAssembly.Module[] | null {
  try {
    return MODULES.map(
      (base64) => new WebAssembly.Module(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))),
    );
  } catch {
    // No WebAssembly, no SIMD, or a content security policy that forbids them.
    return null;
  }
}

/** An arena with room for float64 arrays of these lengths, if this engine can give one. */
export function arenaFor(lengths: readonly number[]): Arena | undefined {
  if (compiled === undefined) compiled = compile();
  if (!compiled) return undefined;
  const bytes = bytesFor(lengths);
  if (shared && shared.room >= bytes) return shared;
  try {
    // A large shard has an arena to itself, which nothing here keeps alive.
    if (bytes > SHARED_BYTES) return new Arena(compiled, bytes);
    return (shared = new Arena(compiled, SHARED_BYTES));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
