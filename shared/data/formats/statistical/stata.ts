// Stata's dta. Releases 113 to 115 are bare sections; from 117 on, the same sections stand between tags.
import { InputError } from '#shared/errors.ts';
import type { Dataset, Field } from './dataset.ts';
import { stataDate } from './dates.ts';
import { ascii, check, part, unsigned, viewOf, type Input } from './input.ts';

const LONG_TEXT = 32_768;
const LONGEST_TEXT = 2_045;
/** The types byte, int, long, float and double, as each kind of file numbers them. */
const NUMBER_TYPES = { bare: [251, 252, 253, 254, 255], tagged: [65_530, 65_529, 65_528, 65_527, 65_526] };

/** The largest values of each type stand for `.` and `.a` to `.z`. */
function numberReaders(isLittle: boolean): Pick<Field, 'width' | 'numberAt'>[] {
  const below = (value: number, missing: number): number => (value < missing ? value : NaN);
  return [
    { width: 1, numberAt: (view, at) => below(view.getInt8(at), 101) },
    { width: 2, numberAt: (view, at) => below(view.getInt16(at, isLittle), 32_741) },
    { width: 4, numberAt: (view, at) => below(view.getInt32(at, isLittle), 2_147_483_621) },
    { width: 4, numberAt: (view, at) => below(view.getFloat32(at, isLittle), 2 ** 127) },
    { width: 8, numberAt: (view, at) => below(view.getFloat64(at, isLittle), 2 ** 1023) },
  ];
}

/** A long text goes by the variable and the row where it first stood. */
const keyOf = (variable: number, row: number): number => row * 65_536 + variable;

async function readHeader(input: Input): Promise<{ release: number; columns: number; rows: number }> {
  if (!(await input.accept('<stata_dta><header><release>'))) {
    const [release, order] = await input.take(4);
    check(release > 112 && release < 116);
    input.isLittle = order === 2;
    const header = { release, columns: await input.unsigned(2), rows: await input.unsigned(4) };
    await input.skip(81 + 18);
    return header;
  }
  const release = Number(ascii(await input.take(3)));
  check(release >= 117 && (await input.accept('</release><byteorder>')));
  if (release > 119) {
    throw new InputError(
      `${input.name} is a Stata file of format ${release}, and 119 is the last that is read. Save it without alias variables, or with saveold.`,
    );
  }
  input.isLittle = await input.accept('LSF');
  check(input.isLittle || (await input.accept('MSF')));
  const after = async (tags: string, size: number): Promise<number> => {
    check(await input.accept(tags));
    return input.unsigned(size);
  };
  const columns = await after('</byteorder><K>', release === 119 ? 4 : 2);
  const rows = await after('</K><N>', release === 117 ? 4 : 8);
  await input.skip(await after('</N><label>', release === 117 ? 1 : 2));
  await input.skip(await after('</label><timestamp>', 1));
  check(await input.accept('</timestamp></header><map>'));
  await input.skip(14 * 8);
  check(await input.accept('</map>'));
  return { release, columns, rows };
}

export async function read(input: Input, dataset: Dataset): Promise<void> {
  const { release, columns, rows } = await readHeader(input);
  dataset.checkSize(rows, columns);
  const [{ isLittle }, { text }] = [input, dataset];
  const [isTagged, isUnicode] = [release >= 117, release >= 118];
  if (isUnicode) text.declare('utf-8');
  const nameSize = isUnicode ? 129 : 33;

  const section = async <T>(tag: string, body: () => Promise<T>): Promise<T> => {
    check(!isTagged || (await input.accept(`<${tag}>`)));
    const content = await body();
    check(!isTagged || (await input.accept(`</${tag}>`)));
    return content;
  };
  const list = <T>(tag: string, size: number, entryOf: (bytes: Uint8Array) => T): Promise<T[]> =>
    section(tag, async () => {
      const bytes = await input.take(columns * size);
      return Array.from({ length: columns }, (_, index) => entryOf(part(bytes, index * size, size)));
    });
  const words = (tag: string, size: number): Promise<string[]> => list(tag, size, (bytes) => text.of(bytes));

  const types = await list('variable_types', isTagged ? 2 : 1, (bytes) =>
    unsigned(bytes, 0, bytes.length, isLittle),
  );
  const names = await words('varnames', nameSize);
  await section('sortlist', () => input.skip((columns + 1) * (release === 119 ? 4 : 2)));
  const formats = await words('formats', isUnicode ? 57 : release === 113 ? 12 : 49);
  const labelSets = await words('value_label_names', nameSize);
  const labels = await words('variable_labels', isUnicode ? 321 : 81);
  await section('characteristics', async () => {
    while (isTagged ? await input.accept('<ch>') : await input.unsigned(1)) {
      await input.skip(await input.unsigned(4));
      check(!isTagged || (await input.accept('</ch>')));
    }
    check(isTagged || (await input.unsigned(4)) === 0);
  });

  const texts = new Map([[0, '']]);
  const variableSize = release === 117 ? 4 : release - 116;
  const keyAt = (view: DataView, at: number): number => {
    const bytes = new Uint8Array(view.buffer, view.byteOffset + at, 8);
    const row = unsigned(bytes, variableSize, 8 - variableSize, isLittle);
    return keyOf(unsigned(bytes, 0, variableSize, isLittle), row);
  };
  const readers = numberReaders(isLittle);
  let length = 0;
  const fields = types.map((type, index): Field => {
    const field = { name: names[index], label: labels[index], offset: length, width: type, isText: false };
    const reader = readers[NUMBER_TYPES[isTagged ? 'tagged' : 'bare'].indexOf(type)];
    // The labels themselves come after the rows.
    const awaited = labelSets[index] ? new Map() : undefined;
    if (reader) Object.assign(field, reader, { toDays: stataDate(formats[index]), labels: awaited });
    else if (type === LONG_TEXT) Object.assign(field, { width: 8, numberAt: keyAt, texts });
    else check((field.isText = type <= LONGEST_TEXT));
    length += field.width;
    return field;
  });
  dataset.declareRecords(fields, length, rows);
  await section('data', () => dataset.readRecords(input, rows));

  await section('strls', async () => {
    while (isTagged && (await input.accept('GSO'))) {
      const key = keyOf(await input.unsigned(4), await input.unsigned(isUnicode ? 8 : 4));
      await input.skip(1);
      texts.set(key, text.of(await input.take(await input.unsigned(4))));
    }
  });
  const sets = new Map<string, Field['labels']>();
  await section('value_labels', async () => {
    while (isTagged ? await input.accept('<lbl>') : !(await input.isOver())) {
      const size = await input.unsigned(4);
      const name = text.of(await input.take(nameSize + 3), 0, nameSize);
      sets.set(name, labelsIn(await input.take(size), isLittle, dataset));
      check(!isTagged || (await input.accept('</lbl>')));
    }
  });
  check(!isTagged || (await input.accept('</stata_dta>')));
  fields.forEach((field, index) => {
    if (!field.isText && !field.texts) field.labels = sets.get(labelSets[index]);
  });
  // Stata allows that, and nothing marks the end of a bare file.
  if (!isTagged && labelSets.some((name) => name && !sets.has(name)))
    dataset.notices.push({
      message: 'The file names value labels that it lacks, so it may be cut short. All its rows are there.',
    });
}

function labelsIn(table: Uint8Array, isLittle: boolean, { text }: Dataset): Field['labels'] {
  const view = viewOf(table);
  const count = view.getUint32(0, isLittle);
  const words = part(table, 8 + 8 * count, view.getUint32(4, isLittle));
  const labels = new Map<number, string>();
  for (let index = 0; index < count; index++) {
    const [from, code] = [index, count + index].map((at) => view.getInt32(8 + 4 * at, isLittle));
    check(from >= 0 && from <= words.length);
    // The codes above are those of missing values.
    if (code < 2_147_483_621)
      labels.set(code, text.of(words, from, Math.min(words.length, from + LONGEST_TEXT)));
  }
  return labels;
}
