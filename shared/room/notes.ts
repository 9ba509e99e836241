// What peers tell each other through the server, sealed: each its card, and the host its agenda.
import * as v from 'valibot';
import { MAX_SEALED_TEXT } from '#shared/masking/seal.ts';
import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { LINK_STATES } from '#shared/mesh/channel.ts';
import { parsePlan, planOf } from '#shared/plan/plan.ts';
import { countSchema, idSchema, MAX_PAIRS, MAX_PEERS } from '#shared/protocol/signaling.ts';
import { finite, hexSchema, textSchema, upTo } from '#shared/schemas.ts';
import { parseStudy } from '#shared/study/study.ts';
import { FEW_ROWS } from './few-rows.ts';
import { REFUSALS } from './refusal.ts';

export const MAX_PEER_NAME = 40;
export const MAX_REASON = 1_000;
export const MAX_DEEDS = 200;

const keySchema = hexSchema(32);

const linkSchema = v.object({
  /** The neighbour's seat. */
  to: countSchema,
  state: v.picklist(LINK_STATES),
  relayed: v.optional(v.boolean()),
  roundTrip: v.optional(v.pipe(v.number(), v.minValue(0), v.maxValue(1e6))),
});

const turnSchema = v.object({
  epoch: countSchema,
  /** waiting: for the host to begin the epoch · lost: it was seated, but cannot take part, as after a reload */
  state: v.picklist(['waiting', 'working', 'lost', 'done', 'stopped', 'failed']),
  reason: v.optional(textSchema(MAX_REASON)),
  /** Of the terms that it ran under. */
  edition: v.optional(countSchema),
  /** Of the record, once it is done. */
  signature: v.optional(hexSchema(64)),
  /** Its user has changed its file or its limits since it ended. */
  isOutdated: v.optional(v.boolean()),
  links: upTo(MAX_PEERS, linkSchema),
});

const percent = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(100));
const MOST_SCORED_CLASSES = 10;

/** On an example's public test rows: the percentage right alone, and class by class with its present model. */
const scoreSchema = v.object({
  alone: percent,
  classes: upTo(MOST_SCORED_CLASSES, v.object({ isHeld: v.boolean(), right: percent })),
});

export const cardSchema = v.object({
  /** Rises with each change, across reloads too. */
  stamp: finite,
  name: textSchema(MAX_PEER_NAME),
  /** The key that signs its mask keys. */
  identity: keySchema,
  /** The digest of its nonce for the next epoch. */
  commitment: keySchema,
  /** False for a peer with nobody at its controls, which makes a poor host. */
  attended: v.boolean(),
  hasData: v.boolean(),
  /** The share of an example that it holds. */
  share: v.nullable(countSchema),
  /** Whether its header does not fit the study, or its user has told of another fault. */
  fault: v.boolean(),
  /** Why not, or why its part in a run failed, if its user chose to tell. */
  reason: v.optional(textSchema(MAX_REASON)),
  /** Why it stays out of the study. */
  refusal: v.optional(v.picklist(REFUSALS)),
  /** How few of its rows the study keeps, if it lets that be said. */
  keeps: v.optional(v.picklist(FEW_ROWS)),
  /** The digest of the plan and topology that it accepts, the fewest peers among whom, and whether they have changed. */
  consent: v.nullable(
    v.object({ digest: idSchema, fewest: countSchema, hasLapsed: v.optional(v.boolean()) }),
  ),
  paused: v.boolean(),
  /** The host may end its pause, since its rows are public. */
  yields: v.optional(v.boolean()),
  /** For a projector, if its rows are public or its user chose to tell. */
  score: v.optional(scoreSchema),
  /** Its part in the latest epoch that seated it. */
  turn: v.nullable(turnSchema),
  /** The digests of what it holds for a coordinator to fetch. */
  recordOffer: v.optional(idSchema),
  columnsOffer: v.optional(idSchema),
  /** A coordinator's receipts for those. */
  received: v.optional(upTo(2 * MAX_PEERS, idSchema)),
});

const runSchema = v.object({
  /** The run's first epoch. */
  first: countSchema,
  seats: upTo(MAX_PEERS, v.object({ id: idSchema, name: textSchema(MAX_PEER_NAME + 10) })),
  /** Of each seat, fixed as the epoch starts running. */
  commitments: v.optional(upTo(MAX_PEERS, keySchema)),
  avoid: upTo(MAX_PAIRS, v.strictTuple([idSchema, idSchema])),
  /** gathering: the next epoch begins once every seated peer is there and consents */
  state: v.picklist(['gathering', 'running', 'finished', 'stopped', 'failed']),
  /** Pairs with no way round have had their second try. */
  redialled: v.optional(v.boolean()),
  /** The host has asked to finish with Newton steps. */
  hurried: v.optional(v.boolean()),
  /** How often the host has asked those who pause to go on. */
  resumes: v.optional(countSchema),
  reason: v.optional(textSchema(2 * MAX_REASON)),
});

const siteSchema = v.object({ id: idSchema, identity: keySchema, name: textSchema(MAX_PEER_NAME) });

/** What only the host can set. */
const termsSchema = v.object({
  /** Rises with each change. */
  edition: v.optional(countSchema, 0),
  /** Only its outline is checked here. A site checks the rest before it consents. */
  plan: v.nullable(v.pipe(v.unknown(), v.transform(parsePlan))),
  topology: v.picklist(TOPOLOGY_NAMES),
  /** The example that the host holds a share of. */
  example: v.nullable(textSchema(40)),
  /** The host's key, if it has no rows. It then takes no seat, and is given the record. */
  coordinator: v.optional(v.nullable(keySchema), null),
  /** Set if the coordinator would like the names and types of the sites' columns: for which plan file, if it has one. */
  inquiry: v.optional(v.nullable(v.object({ plan: v.optional(v.unknown()) })), null),
  /** The sites among which a run begins by itself, once all of them are there and ready. */
  awaited: v.optional(v.nullable(upTo(MAX_PEERS, siteSchema)), null),
});

const mandateSchema = v.object({
  /** As the text that was signed, which a later release's defaults cannot alter. */
  terms: textSchema(MAX_SEALED_TEXT),
  deeds: upTo(
    MAX_DEEDS,
    v.object({ by: keySchema, to: keySchema, terms: idSchema, signature: hexSchema(64) }),
  ),
});

const postedSchema = v.object({
  serial: countSchema,
  author: idSchema,
  epoch: countSchema,
  run: v.nullable(runSchema),
  mandate: mandateSchema,
});

/** A stored charter may hold the agenda of an earlier release, which has a study. It is sealed, so no migration reaches it. */
function withMandate(agenda: Record<string, unknown>): unknown {
  if ('mandate' in agenda) return agenda;
  const { study, topology, example, plan = study && planOf(parseStudy(study)) } = agenda;
  return { ...agenda, mandate: { terms: JSON.stringify({ plan, topology, example }), deeds: [] } };
}

export const agendaSchema = v.pipe(
  v.looseObject({}),
  v.transform(withMandate),
  postedSchema,
  v.transform((posted) => ({ ...v.parse(termsSchema, JSON.parse(posted.mandate.terms)), ...posted })),
);

export type Site = v.InferOutput<typeof siteSchema>;
export type Terms = v.InferOutput<typeof termsSchema>;
export type Mandate = v.InferOutput<typeof mandateSchema>;
export type Card = v.InferOutput<typeof cardSchema>;
export type Score = v.InferOutput<typeof scoreSchema>;
export type Turn = v.InferOutput<typeof turnSchema>;
export type LinkReport = v.InferOutput<typeof linkSchema>;
export type Agenda = v.InferOutput<typeof agendaSchema>;
export type Run = v.InferOutput<typeof runSchema>;

export const termsOf = ({
  edition,
  plan,
  topology,
  example,
  coordinator,
  inquiry,
  awaited,
}: Terms): Terms => ({
  edition,
  plan,
  topology,
  example,
  coordinator,
  inquiry,
  awaited,
});

const NO_TERMS = v.parse(termsSchema, { plan: null, topology: 'auto', example: null });

export const BLANK_AGENDA: Agenda = {
  ...NO_TERMS,
  serial: 0,
  author: '',
  epoch: 0,
  run: null,
  mandate: { terms: JSON.stringify(NO_TERMS), deeds: [] },
};
