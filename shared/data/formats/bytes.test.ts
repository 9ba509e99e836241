import { mkdtempSync, openAsBlob, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readTable } from '#shared/data/read.ts';
import { contentOf, sourceOf, times } from '#shared/data/testing/files.ts';
import { openBytes } from './bytes.ts';

test.each([1, 7, 1 << 20])('each gzip member has its own decompressor, in pieces of %i', async (piece) => {
  let opened = 0;
  vi.stubGlobal(
    'DecompressionStream',
    class extends DecompressionStream {
      number = ++opened;
    },
  );
  onTestFinished(() => void vi.unstubAllGlobals());
  const members = ['a,b\n1,2\n3,', '', '4\n', '5,6\n', ''].map((text) => gzipSync(text));
  const { table } = await readTable(sourceOf(Buffer.concat(members), piece));
  expect(contentOf(table)).toEqual({ a: [1, 3, 5], b: [2, 4, 6] });
  expect(opened).toBe(members.length);
});

test('bytes that only look like a gzip header end no member', async () => {
  const lookalike = '\x1f\x8b\x08\0\0\0\0\0\0\x03';
  const text = ['a,b', ...times(3, (row) => `${row},word${lookalike}`)].join('\n');
  const stored = gzipSync(Buffer.from(text, 'latin1'), { level: 0 });
  const { chunks } = await openBytes(sourceOf(stored), {});
  const parts = [];
  for await (const chunk of chunks) parts.push(chunk);
  expect(Buffer.concat(parts).toString('latin1')).toBe(text);
});

test('a file that changed on disk must be chosen again', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'p2d2-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'a.csv');
  writeFileSync(path, 'a\n1\n');
  const file = new File([await openAsBlob(path)], 'a.csv');
  writeFileSync(path, 'a\n1\n2\n');
  await expect(readTable(file)).rejects.toThrow(/a\.csv has changed on disk.*choose it again/);
});
