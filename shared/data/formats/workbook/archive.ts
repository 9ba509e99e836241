import { unzipSync, type Unzipped } from 'fflate';
import { InputError } from '#shared/errors.ts';
import { markedEncoding } from '#shared/data/formats/decode.ts';
import { otherArchive, refusalOf } from '#shared/data/formats/other.ts';
import { LIMITS, tooLarge } from '#shared/data/limits.ts';
import { elementsOf } from './xml.ts';

export const WORKBOOK = 'xl/workbook.xml';

export interface Link {
  id: string;
  /** Such as `worksheet`, `chartsheet` or `table`. */
  kind: string;
  path: string;
}

/** The XML parts of an xlsx file. */
export class Archive {
  readonly #parts: Unzipped;

  constructor(name: string, packed: Uint8Array) {
    const paths: string[] = [];
    let total = 0;
    // fflate writes no more than the size that a part declares, so the declared sizes bound the memory.
    this.#parts = unzipSync(packed, {
      filter: (part) => {
        paths.push(part.name);
        if (!/\.(xml|rels)$/.test(part.name)) return false;
        total += Math.max(part.originalSize, part.size);
        if (total > LIMITS.unpackedWorkbookBytes)
          throw tooLarge(name, LIMITS.unpackedWorkbookBytes, 'unpacked bytes');
        return true;
      },
    });
    if (paths.includes(WORKBOOK)) return;
    const other = otherArchive(paths);
    if (other) throw refusalOf(name, other);
    throw new InputError(
      `${name} is a zip archive but not an xlsx workbook. Unpack it, or save the table as xlsx or CSV.`,
    );
  }

  /** Gives a part once only, so that many links to one part cannot multiply the work. Empty if there is none. */
  take(path: string): string {
    if (!Object.hasOwn(this.#parts, path)) return '';
    const bytes = this.#parts[path];
    delete this.#parts[path];
    return new TextDecoder(markedEncoding(bytes.subarray(0, 100))).decode(bytes);
  }

  linksOf(path: string): Link[] {
    const xml = this.take(path.replace(/[^/]+$/, (file) => `_rels/${file}.rels`));
    return elementsOf(xml, 'Relationship')
      .filter(({ TargetMode }) => TargetMode !== 'External')
      .map(({ Id = '', Type = '', Target = '' }) => ({
        id: Id,
        kind: Type.slice(Type.lastIndexOf('/') + 1),
        path: resolved(path, Target),
      }));
  }
}

function resolved(from: string, target: string): string {
  const steps = target.startsWith('/') ? [] : from.split('/').slice(0, -1);
  for (const step of target.split('/')) {
    if (step === '..') steps.pop();
    else if (step !== '' && step !== '.') steps.push(step);
  }
  return steps.join('/');
}
