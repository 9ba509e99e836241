// What clients and the signaling server say to each other. A `box` is sealed with the room's secret.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import * as v from 'valibot';
import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { textSchema, upTo } from '#shared/schemas.ts';

export const PROTOCOL_VERSION = 11;
export const MAX_PEERS = 128;
export const MAX_PAIRS = (MAX_PEERS * (MAX_PEERS - 1)) / 2;
export const MAX_REMOVED = 500;
export const MAX_AGENDA_LENGTH = 1_000_000;
export const MAX_NOTE_LENGTH = 32_000;
export const MAX_PARCEL_LENGTH = 200_000;

export const idSchema = v.pipe(v.string(), v.regex(/^[0-9a-f]{32}$/));
export const countSchema = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(2 ** 32 - 1));

const share = v.pipe(v.number(), v.minValue(0), v.maxValue(1));
const note = textSchema(MAX_NOTE_LENGTH);
const agenda = textSchema(MAX_AGENDA_LENGTH);
const parcel = textSchema(MAX_PARCEL_LENGTH);
const pairs = upTo(MAX_PAIRS, v.strictTuple([countSchema, countSchema]));
const seats = v.pipe(
  upTo(MAX_PEERS, idSchema),
  v.check((ids) => ids.length > 0 && new Set(ids).size === ids.length),
);

const assignmentSchema = v.object({
  epoch: countSchema,
  seats,
  edges: pairs,
  weights: upTo(MAX_PEERS, upTo(MAX_PEERS, share)),
  spectrum: v.object({ sigmaMax: share, sigmaMin: share }),
});

/** All that a server knows of a room besides who is there. Every peer keeps a copy, and can give it back. */
export const charterSchema = v.object({
  revision: countSchema,
  /** Who has the host's role: whoever made the room, or was handed it. */
  founder: idSchema,
  /** Who steers: the founder whenever present, and else a stand-in. */
  host: idSchema,
  /** Who may enter while the room is locked; null while it is open. */
  admitted: v.nullable(upTo(2 * MAX_PEERS, idSchema)),
  removed: upTo(MAX_REMOVED, idSchema),
  agenda: v.nullable(agenda),
  assignment: v.nullable(assignmentSchema),
});

const startSchema = v.pipe(
  v.object({
    epoch: countSchema,
    seats,
    topology: v.picklist(TOPOLOGY_NAMES),
    /** The links of a random topology, which the server cannot draw without the plan's seed. */
    drawn: v.optional(pairs),
    avoid: pairs,
  }),
  v.check(({ seats, avoid, drawn = [] }) => [...avoid, ...drawn].flat().every((seat) => seat < seats.length)),
);

export const clientMessageSchema = v.variant('type', [
  v.object({
    type: v.literal('hello'),
    version: v.literal(PROTOCOL_VERSION),
    room: idSchema,
    /** Proves the peer's id, which is `peerIdOf` its digest and the tag. */
    token: idSchema,
    tag: v.optional(idSchema),
    card: note,
    founds: v.boolean(),
    /** Brings back a room that the server has lost. */
    charter: v.nullable(charterSchema),
  }),
  v.object({ type: v.literal('card'), card: note }),
  v.object({ type: v.literal('signal'), to: idSchema, epoch: countSchema, box: note }),
  v.object({ type: v.literal('parcel'), to: idSchema, box: parcel }),
  v.object({ type: v.literal('claim') }),
  v.object({ type: v.literal('leave') }),
  v.object({ type: v.literal('agenda'), agenda, start: v.nullable(startSchema) }),
  v.object({ type: v.literal('lock'), locked: v.boolean() }),
  v.object({ type: v.literal('remove'), peer: idSchema }),
  v.object({ type: v.literal('hand over'), peer: idSchema }),
]);

const iceSchema = v.object({
  iceServers: upTo(
    8,
    v.object({
      urls: upTo(8, textSchema(300)),
      username: v.optional(textSchema(100)),
      credential: v.optional(textSchema(100)),
    }),
  ),
  iceTransportPolicy: v.picklist(['all', 'relay']),
});
/** A null card: the peer has left for good. */
const presenceSchema = v.object({ peer: idSchema, card: v.nullable(note), online: v.boolean() });

export const serverMessageSchema = v.variant('type', [
  v.object({
    type: v.literal('welcome'),
    charter: charterSchema,
    roster: upTo(2 * MAX_PEERS, presenceSchema),
    ice: iceSchema,
    /** Where other devices reach this server, for a page that was opened as localhost. */
    address: v.nullable(v.pipe(textSchema(300), v.regex(/^https?:\/\/[^#]+$/))),
  }),
  v.object({ type: v.literal('charter'), charter: charterSchema, ice: iceSchema }),
  v.object({ type: v.literal('presence'), ...presenceSchema.entries }),
  v.object({ type: v.literal('signal'), from: idSchema, epoch: countSchema, box: note }),
  v.object({ type: v.literal('parcel'), from: idSchema, box: parcel }),
  /** After a final refusal the server hangs up. */
  v.object({ type: v.literal('refused'), reason: textSchema(500), final: v.boolean() }),
]);

export type Assignment = v.InferOutput<typeof assignmentSchema>;
export type Charter = v.InferOutput<typeof charterSchema>;
export type Start = v.InferOutput<typeof startSchema>;
export type Ice = v.InferOutput<typeof iceSchema>;
export type Presence = v.InferOutput<typeof presenceSchema>;
export type ClientMessage = v.InferOutput<typeof clientMessageSchema>;
export type ServerMessage = v.InferOutput<typeof serverMessageSchema>;
export type Hello = Extract<ClientMessage, { type: 'hello' }>;

/** 128 bits of a text's SHA-256, in the shape of an id. */
export const digestOf = (text: string): string => bytesToHex(sha256(utf8ToBytes(text))).slice(0, 32);

/**
 * @param pass the digest of a peer's token
 * @param tag ties the id to a key that the server cannot tell from it. Rooms whose link names no host have none.
 */
export const peerIdOf = (pass: string, tag?: string): string => (tag ? digestOf(tag + pass) : pass);
