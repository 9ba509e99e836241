// Redis keeps nothing for a server that is away. So each server numbers what it says, and one that finds a gap
// asks for the speaker's copies of its rooms.
import type { Server } from 'socket.io';
import type { Copy, Hub } from './hub.ts';
import { connectRedis } from './redis.ts';
import type { Change } from './room.ts';

type News =
  | { is: 'beat' }
  | { is: 'change'; room: string; change: Change }
  | { is: 'question'; to: string; rooms: string[] }
  | { is: 'copy'; to: string; room: string; copy: Copy }
  | { is: 'answered'; to: string };

interface Speaker {
  heardAt: number;
  serial: number;
  /** Until it is `current`, each of its beats is met with a question: one may get lost. */
  state: 'current' | 'behind' | 'asked';
}

/** After Redis is back, the others get this many beats to be heard before their silence counts. */
const SETTLING_BEATS = 3;
const RECALL_MS = 2_000;

/** Shares a hub's rooms with the other servers on one Redis. Returns how to stop. */
export async function joinCluster(
  io: Server,
  hub: Hub,
  url: string,
  log: (line: string) => void,
): Promise<() => Promise<void>> {
  const { serverBeat, serverAway } = hub.limits;
  const speakers = new Map<string, Speaker>();
  const startedAt = Date.now();
  let [serial, unanswered, troubledAt, isDown] = [0, 0, -Infinity, false];

  const noteTrouble = (cause: string): void => {
    if (!isDown) log(`Redis is away (${cause}). Until it is back, peers on other servers are out of reach.`);
    [isDown, troubledAt] = [true, Date.now()];
    for (const speaker of speakers.values()) speaker.state = 'behind';
  };
  const redis = await connectRedis(url, RECALL_MS, noteTrouble);
  io.adapter(redis.adapter);
  const tell = (news: News): void => void io.serverSideEmit('news', hub.id, ++serial, news);

  io.on('recall', (room: string, answer: (copy: Copy | null) => void) => answer(hub.copyOf(room)));
  io.on('news', (from: string, number: number, news: News) => {
    const known = speakers.get(from);
    const state = number === (known?.serial ?? 0) + 1 ? (known?.state ?? 'current') : 'behind';
    const speaker: Speaker = { heardAt: Date.now(), serial: number, state };
    speakers.set(from, speaker);
    if (!('to' in news) || news.to === hub.id) hear(from, speaker, news);
  });

  function hear(from: string, speaker: Speaker, news: News): void {
    switch (news.is) {
      case 'beat':
        if (speaker.state === 'current') return;
        speaker.state = 'asked';
        return tell({ is: 'question', to: from, rooms: [...hub.rooms.keys()] });
      case 'change':
        return hub.hear(news.room, news.change);
      case 'question':
        for (const room of news.rooms) {
          const copy = hub.copyOf(room);
          if (copy) tell({ is: 'copy', to: from, room, copy });
        }
        return tell({ is: 'answered', to: from });
      case 'copy':
        return hub.catchUp(news.room, from, news.copy);
      case 'answered':
        if (speaker.state === 'asked') speaker.state = 'current';
    }
  }

  const beat = (): void => {
    for (const [id, { heardAt }] of speakers) if (Date.now() - heardAt >= serverAway) speakers.delete(id);
    tell({ is: 'beat' });
    if (unanswered++ >= SETTLING_BEATS) noteTrouble('no answer');
    if (unanswered > 1) return;
    redis.ping().then(
      () => {
        if (isDown) log('Redis is back.');
        [isDown, unanswered] = [false, 0];
      },
      () => (unanswered = 0),
    );
  };
  const beats = setInterval(beat, serverBeat);
  beat();

  hub.cluster = {
    publish: (room, change) => tell({ is: 'change', room, change }),
    isAlive: (server) => Date.now() - (speakers.get(server)?.heardAt ?? startedAt) < serverAway,
    isCutOff: () => isDown || Date.now() - troubledAt < SETTLING_BEATS * serverBeat,
    recall: (room) =>
      new Promise((resolve) => {
        if (isDown) return resolve([]);
        const deadline = setTimeout(() => (noteTrouble('no answer'), resolve([])), 1.5 * RECALL_MS).unref();
        // If a server does not answer in time, the others' copies still count.
        io.serverSideEmit('recall', room, (_: Error | null, copies: (Copy | null)[] = []) => {
          clearTimeout(deadline);
          resolve(copies.filter((copy) => copy !== null));
        });
      }),
  };
  return () => {
    clearInterval(beats);
    return redis.close();
  };
}
