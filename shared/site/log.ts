// A site's own account of what it has released. It stays at the site.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import * as v from 'valibot';
import { nonZeroAmong } from '#shared/data/sparse.ts';
import type { Table } from '#shared/data/table.ts';
import { allRows } from '#shared/study/levels.ts';
import { counted, present } from '#shared/wording.ts';
import type { ListKind, Storage } from './storage.ts';

const named = v.object({ name: v.string(), fingerprint: v.string() });

const entrySchema = v.object({
  id: v.string(),
  time: v.string(),
  /** Its fingerprint. */
  plan: v.string(),
  title: v.optional(v.string()),
  partners: v.array(named),
  coordinator: v.optional(named),
  file: v.string(),
  /** The salted hash. */
  rows: v.string(),
  /** Written again with these at the end, unless the tab or process was closed first. */
  hasFinished: v.optional(v.boolean()),
  sent: v.optional(v.array(v.object({ holds: v.string(), messages: v.number(), bytes: v.number() }))),
});

export type LogEntry = v.InferOutput<typeof entrySchema>;

const lastOfEach = (entries: readonly LogEntry[]): LogEntry[] => [
  ...new Map(entries.map((entry) => [entry.id, entry])).values(),
];

export const LOG: ListKind<LogEntry> = {
  name: 'log',
  schema: entrySchema,
  loss: 'The log of what this site has released then lacks a run.',
  compact: lastOfEach,
};

export const logIn = async (storage: Storage): Promise<LogEntry[]> => lastOfEach(await storage.read(LOG));

/** The platform's own is ten times as fast, but a page on plain http lacks it. */
async function hashOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Promise<string> {
  const bytes = new Uint8Array(buffer as ArrayBuffer, byteOffset, byteLength);
  const builtIn = await crypto.subtle?.digest('SHA-256', bytes).catch(() => undefined);
  return bytesToHex(builtIn ? new Uint8Array(builtIn) : sha256(bytes));
}

const digests = new WeakMap<Table, string>();

/** Of every cell as it was read and mapped, in order. The file's name does not count. */
export async function digestOfRows(table: Table): Promise<string> {
  if (!digests.has(table)) {
    const parts: unknown[] = [];
    const all = allRows(table.sparse ? table.rows : 0);
    for (const column of table.columns) {
      const arrays =
        column.type === 'text'
          ? [column.codes]
          : table.sparse
            ? Object.values(nonZeroAmong(column, all))
            : [column.values];
      const hashes = await Promise.all(arrays.map(hashOf));
      parts.push(column.name, [column.type === 'text' ? column.levels : [...column.strays], ...hashes]);
    }
    digests.set(table, await hashOf(utf8ToBytes(JSON.stringify(parts))));
  }
  return digests.get(table)!;
}

/** The salt is the site's secret, so whoever is shown the log can test no guess at the rows. */
export const saltedHash = (signer: string, digest: string): string =>
  bytesToHex(sha256(utf8ToBytes(`p2d2 rows ${signer} ${digest}`))).slice(0, 32);

export function logText(entries: readonly LogEntry[]): string {
  const who = ({ name, fingerprint }: v.InferOutput<typeof named>): string =>
    `${JSON.stringify(name)} (${fingerprint})`;
  const paragraphs = entries.map(
    ({ time, plan, title, partners, coordinator, file, rows, hasFinished, sent }, at) => {
      const first = entries.slice(0, at).find((earlier) => earlier.rows === rows);
      return present([
        `${time}  ${title ? `${JSON.stringify(title)}, ` : ''}plan ${plan}`,
        `  Partners: ${partners.map(who).join(', ') || 'none'}`,
        coordinator && `  The record goes to: ${who(coordinator)}`,
        `  Rows: ${JSON.stringify(file)}, salted hash ${rows}${first ? `, the same as on ${first.time}` : ''}`,
        sent
          ? `  ${hasFinished ? 'Finished' : 'Ended early'}. What left:`
          : '  Its end was not logged. All that the plan declares may have left.',
        ...(sent ?? []).map(
          ({ holds, messages, bytes }) =>
            `    ${holds} (${counted(messages, 'message')}, ${counted(bytes, 'byte')})`,
        ),
      ]).join('\n');
    },
  );
  return paragraphs.length > 0 ? `${paragraphs.join('\n\n')}\n` : 'This site has taken part in no run.\n';
}
