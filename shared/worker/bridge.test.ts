import { expect, test, vi } from 'vitest';
import type { Link } from '#shared/network/link.ts';
import { encodeFrame } from '#shared/protocol/frame.ts';
import type { Job, Runner } from '#shared/room/runner.ts';
import { remoteRunner, serveRunner } from './bridge.ts';

const NEIGHBOURS = [1, 2, 3];
const ROUNDS = 20;

const frameFor = (peer: number, round: number) =>
  encodeFrame({ kind: 'round', epoch: 0, round, depth: 0, payload: Uint8Array.of(peer) });

test('each neighbour’s own frames arrive in order, in one message a round each way', async () => {
  const heard: [number, Uint8Array][] = [];
  const lockStep: Runner = (_, links) => ({
    outcome: new Promise((_, reject) => {
      const step = () => {
        const round = heard.length / links.size;
        if (round === ROUNDS) reject(new Error('Done.'));
        else if (Number.isInteger(round)) links.forEach((link, to) => link.send(frameFor(to, round)));
      };
      links.forEach((link, from) => link.listen((frame) => (heard.push([from, frame]), step())));
      step();
    }),
    pace() {},
    hurry() {},
    stop() {},
  });
  const echo = (): Link => {
    let receive: (frame: Uint8Array) => void;
    return { send: (frame) => receive(frame), listen: (listener) => (receive = listener) };
  };
  const posts = vi.spyOn(MessagePort.prototype, 'postMessage');

  const { port1, port2 } = new MessageChannel();
  const runner = remoteRunner((line) => ({
    thread: port1,
    served: Promise.resolve(serveRunner(port2, line, lockStep)),
  }));
  const agent = runner(
    { seat: { epoch: 0 } } as Job,
    new Map(NEIGHBOURS.map((to) => [to, echo()])),
    () => {},
  );
  await expect(agent.outcome).rejects.toThrow('Done.');

  const rounds = [...Array(ROUNDS).keys()];
  expect(heard).toEqual(rounds.flatMap((round) => NEIGHBOURS.map((peer) => [peer, frameFor(peer, round)])));
  expect(posts.mock.calls.filter(([{ message }]) => message.type === 'frames')).toHaveLength(2 * ROUNDS);
});
