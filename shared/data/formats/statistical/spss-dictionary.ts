// The records of an SPSS file that come before its rows.
import { concat } from '#shared/data/formats/chunks.ts';
import type { Cell } from '#shared/data/row-by-row/cells.ts';
import type { Dataset, Field } from './dataset.ts';
import { spssDate } from './dates.ts';
import { check, part, roundUp, unsigned, viewOf, type Input } from './input.ts';

const RECORD = { variable: 2, labels: 3, labelled: 4, document: 6, extension: 7, end: 999 };
const EXTENSION = { machine: 3, longNames: 13, longTexts: 14, encoding: 20, textLabels: 21, textMissing: 22 };
const CODE_PAGES: Record<number, string> = {
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  10000: 'macintosh',
  20866: 'koi8-r',
  51932: 'euc-jp',
  51949: 'euc-kr',
  54936: 'gb18030',
  65001: 'utf-8',
};

/** A variable as stored, before the encoding is known. */
interface Entry {
  /** A row is made of slots of 8 bytes. */
  slot: number;
  /** 0 for a number. */
  width: number;
  format: number;
  name: Uint8Array;
  label?: Uint8Array;
  /** Whether the first two of `missing` are the ends of a range. */
  hasRange: boolean;
  missing: Uint8Array[];
  labels?: [Uint8Array, Uint8Array][];
}

interface Records {
  entries: Entry[];
  slots: number;
  extensions: Map<number, Uint8Array>;
}

async function readRecords(input: Input, dataset: Dataset): Promise<Records> {
  const entries = new Map<number, Entry>();
  const extensions = new Map<number, Uint8Array>();
  const count = (): Promise<number> => input.unsigned(4);
  let slots = 0;
  for (let type = await count(); type !== RECORD.end; type = await count()) {
    if (type === RECORD.variable) {
      const head = await input.copy(28);
      const [width, hasLabel, missings, format] = [0, 4, 8, 12].map((at) =>
        viewOf(head).getInt32(at, input.isLittle),
      );
      check(width >= -1 && width < 256 && Math.abs(missings) <= 3 && missings !== -1);
      const name = head.subarray(20);
      const entry: Entry = { slot: slots++, width, format, name, hasRange: missings < 0, missing: [] };
      if (hasLabel) {
        const size = await count();
        entry.label = (await input.copy(roundUp(size, 4))).subarray(0, size);
      }
      while (entry.missing.length < Math.abs(missings)) entry.missing.push(await input.copy(8));
      // A width of -1 continues the text before it.
      if (width >= 0) dataset.checkSize(0, entries.set(slots, entry).size);
    } else if (type === RECORD.labels) {
      const labels: Entry['labels'] = [];
      for (let left = await count(); left > 0; left--) {
        const [value, size] = [await input.copy(8), await input.unsigned(1)];
        labels.push([value, (await input.copy(roundUp(size + 1, 8) - 1)).subarray(0, size)]);
      }
      check((await count()) === RECORD.labelled);
      for (let left = await count(); left > 0; left--) {
        const entry = entries.get(await count());
        check(entry);
        entry.labels = labels;
      }
    } else if (type === RECORD.document) await input.skip(80 * (await count()));
    else {
      check(type === RECORD.extension);
      const [kind, size] = [await count(), (await count()) * (await count())];
      if (!Object.values(EXTENSION).includes(kind)) await input.skip(size);
      else extensions.set(kind, concat([extensions.get(kind) ?? new Uint8Array(), await input.take(size)]));
    }
  }
  await input.skip(4);
  return { entries: [...entries.values()], slots, extensions };
}

function encodingOf(page: number): string | undefined {
  if (page > 28_590 && page < 28_606) return `iso-8859-${page - 28_590}`;
  // Old files say 2 or 3, for ASCII, whatever they hold.
  return (
    CODE_PAGES[page] ?? (page < 5 || page === 20_127 ? undefined : page === 874 ? 'windows-874' : `cp${page}`)
  );
}

/** The labels and missing values of texts over 8 bytes have records of their own, which go by name. */
function addToTexts(
  { extensions }: Records,
  isLittle: boolean,
  named: (name: Uint8Array) => Entry | undefined,
): void {
  for (const kind of [EXTENSION.textLabels, EXTENSION.textMissing]) {
    const bytes = extensions.get(kind) ?? new Uint8Array();
    let at = 0;
    const take = (size: number): Uint8Array => part(bytes, (at += size) - size, size);
    const count = (size = 4): number => unsigned(take(size), 0, size, isLittle);
    while (at < bytes.length) {
      const entry = named(take(count()));
      check(entry);
      if (kind === EXTENSION.textLabels) {
        take(4);
        entry.labels = [];
        for (let left = count(); left > 0; left--) entry.labels.push([take(count()), take(count())]);
      } else {
        const [values, size] = [count(1), count()];
        for (let index = 0; index < values; index++) {
          // Some writers repeat the size before each value.
          if (index > 0 && unsigned(bytes, at, 4, isLittle) === size) take(4);
          entry.missing.push(take(size));
        }
      }
    }
  }
}

/** A text over 255 bytes is stored as several variables, each with a spare byte at its end. */
const gather = (cell: Uint8Array): Uint8Array => cell.filter((_, at) => at % 256 !== 255);

export async function readDictionary(
  input: Input,
  dataset: Dataset,
): Promise<{ fields: Field[]; length: number }> {
  const records = await readRecords(input, dataset);
  const [{ entries, slots, extensions }, { isLittle }, { text }] = [records, input, dataset];
  const machine = extensions.get(EXTENSION.machine);
  const stated = extensions.get(EXTENSION.encoding);
  const label =
    stated && text.of(stated).replace(/^(?:cp|windows-)(\d+)$/i, (_, page) => encodingOf(+page) ?? '');
  text.declare(label || (machine && encodingOf(unsigned(machine, 28, 4, isLittle))));

  const pairs = (kind: number): Map<string, string> => {
    const bytes = (extensions.get(kind) ?? new Uint8Array()).filter(Boolean);
    return new Map(
      text
        .of(bytes)
        .split('\t')
        .map((pair) => pair.split('=') as [string, string]),
    );
  };
  const [longNames, longTexts] = [pairs(EXTENSION.longNames), pairs(EXTENSION.longTexts)];
  const nameOf = ({ name }: Entry): string => longNames.get(text.of(name)) ?? text.of(name);
  const named = new Map(
    entries.flatMap((entry) =>
      [text.of(entry.name), nameOf(entry)].map((name) => [name.toUpperCase(), entry]),
    ),
  );
  addToTexts(records, isLittle, (name) => named.get(text.of(name).toUpperCase()));

  const numberAt = (view: DataView, at: number): number => {
    const value = view.getFloat64(at, isLittle);
    return value === -Number.MAX_VALUE ? NaN : value;
  };
  const decoded = new Map<Entry['labels'], Field['labels']>();
  const fields: Field[] = [];
  for (let index = 0; index < entries.length;) {
    const entry = entries[index];
    const isText = entry.width > 0;
    const segments = isText ? Math.ceil(Number(longTexts.get(text.of(entry.name)) ?? 1) / 252) : 1;
    check(segments >= 1 && (index += segments) <= entries.length);
    const room = 8 * ((entries[index]?.slot ?? slots) - entry.slot);
    check(segments > 1 || room === roundUp(entry.width || 8, 8));
    const valueOf = (bytes: Uint8Array): Cell =>
      isText ? text.of(bytes) : viewOf(bytes).getFloat64(0, isLittle);
    if (entry.labels && !decoded.has(entry.labels))
      decoded.set(
        entry.labels,
        new Map(entry.labels.map(([value, words]) => [valueOf(value), text.of(words)])),
      );
    const missing = entry.missing.map(valueOf);
    const [low, high] = entry.hasRange ? missing.splice(0, 2) : [];
    fields.push({
      name: nameOf(entry),
      label: entry.label && text.of(entry.label),
      isText,
      offset: 8 * entry.slot,
      width: segments > 1 ? room : entry.width || 8,
      labels: decoded.get(entry.labels),
      ...(segments > 1 && { gather }),
      ...(!isText && { numberAt, toDays: spssDate((entry.format >> 16) & 0xff) }),
      ...(entry.missing.length > 0 && {
        isMissing: (value) => missing.includes(value) || (entry.hasRange && value >= low && value <= high),
      }),
    });
  }
  return { fields, length: 8 * slots };
}
