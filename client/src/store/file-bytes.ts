// WebKit's private sessions refuse a File in IndexedDB, but take its bytes.

/** Bytes are copied through memory, where a larger file could cost a phone its tab. */
const MOST_BYTES = 64 * 2 ** 20;

interface FileBytes extends FilePropertyBag {
  name: string;
  fileBytes: ArrayBuffer;
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  value instanceof Object && Object.getPrototypeOf(value) === Object.prototype;
const isFileBytes = (value: unknown): value is FileBytes =>
  isPlain(value) && value.fileBytes instanceof ArrayBuffer;

/** A copy with bytes in place of each File among its fields, at any depth. */
export async function filesToBytes(value: unknown): Promise<unknown> {
  if (value instanceof File && value.size <= MOST_BYTES) {
    const { name, type, lastModified } = value;
    return { name, type, lastModified, fileBytes: await value.arrayBuffer() } satisfies FileBytes;
  }
  if (!isPlain(value)) return value;
  const fields = Object.entries(value).map(async ([key, field]) => [key, await filesToBytes(field)]);
  return Object.fromEntries(await Promise.all(fields));
}

export function bytesToFiles(value: unknown): unknown {
  if (isFileBytes(value)) return new File([value.fileBytes], value.name, value);
  if (!isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, bytesToFiles(field)]));
}
