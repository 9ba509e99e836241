// What a peer sends to be in a room, whatever the study.
import type { ClientMessage } from '#shared/protocol/signaling.ts';
import { GUARDS, type Guard, type Release } from '#shared/release/release.ts';

const { entry, consent } = GUARDS;
/** Each is given by itself. */
const permission = (): Guard => ({ ...GUARDS.permission });

type RoomRelease = Release<unknown> & { holds: string };

const inForm =
  (form: Release['form']) =>
  (id: string, holds: string, guard: Guard = entry): RoomRelease => ({ id, form, guard, holds });
const [clear, sealed, addressed] = [inForm('clear'), inForm('sealed'), inForm('addressed')];

const NAME = sealed(
  'name and keys',
  'Your name, your public keys, which are the same in other rooms, the time by your clock, and whether this is a page or a command.',
);
const FILE = sealed(
  'whether there is a file',
  'Whether you have a file or a share of an example, and whether its header has the study’s columns. No row is sent, nor your file’s name.',
);
const PART = sealed(
  'readiness and links',
  'Whether you are ready or pausing, how your links fare, whether your part in a run fails, and your signature on its record.',
);

/** Each field of a peer's card, which anyone with the link can read. */
export const CARD_RELEASES = {
  stamp: NAME,
  name: NAME,
  identity: NAME,
  commitment: NAME,
  attended: NAME,
  hasData: FILE,
  share: FILE,
  fault: FILE,
  consent: PART,
  paused: PART,
  yields: PART,
  turn: PART,
  refusal: sealed(
    'a refusal',
    'That you decline the study, or which kind of your own limits keeps you out of it, or that it fails its check.',
  ),
  reason: sealed(
    'the reason for a fault',
    'Why your file does not fit or your part failed, in words that quote no cell.',
    permission(),
  ),
  keeps: sealed('few rows', 'That the study keeps under half, or under a tenth, of your rows.', permission()),
  score: sealed(
    'a score',
    'In the demonstration: which digits you hold, and how your models do on public digits.',
    permission(),
  ),
  recordOffer: addressed(
    'the record',
    'The signed record of the run, and no total. The room sees its digest.',
    consent,
  ),
  columnsOffer: addressed(
    'types of columns',
    'For a host without rows: your columns’ names, and which hold text, numbers, or two numbers only. The room sees their digest.',
    permission(),
  ),
  received: PART,
};

const HOSTING = clear(
  'hosting',
  'A request to stand in for the host, to hand its role on, to lock the room, or to remove a peer.',
);
const PRESENCE = clear(
  'presence',
  'The room’s id, and a token of yours that is another in each room, as you come and go.',
);

export const SERVER_RELEASES: Record<ClientMessage['type'], RoomRelease> = {
  hello: PRESENCE,
  leave: PRESENCE,
  card: sealed('card', 'Each change in your name, file or readiness, and so when you made it.'),
  agenda: sealed(
    'the study',
    'From the host alone: the study or plan, with any codebook and any values that it names. The server can read who takes part, in what topology.',
  ),
  signal: sealed('WebRTC signals', 'Your network addresses, for a neighbour to link up with.', consent),
  parcel: clear('parcels', 'Parcels between a site and a host without rows, which only those two can open.'),
  claim: HOSTING,
  lock: HOSTING,
  remove: HOSTING,
  'hand over': HOSTING,
};

const UPKEEP = clear(
  'upkeep of links',
  'Heartbeats, the epoch that a link serves, and frames sent again in case they were lost.',
  consent,
);

export const LINK_RELEASES = { ping: UPKEEP, epoch: UPKEEP, repeat: UPKEEP, gossip: SERVER_RELEASES.card };

export const ROOM_RELEASES: readonly RoomRelease[] = [
  ...new Set([SERVER_RELEASES, CARD_RELEASES, LINK_RELEASES].flatMap(Object.values)),
];
