import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { OUTSIDE, transition, turnFor } from './part.ts';

const PHASES = ['outside', 'waiting', 'linking', 'running', 'done', 'stopped', 'lost', 'failed'];
const CUES = ['gather', 'begin', 'miss', 'link', 'finish', 'stop', 'quit', 'fail'];
const PAIRS = PHASES.flatMap((phase) => CUES.map((is) => [Object.freeze({ epoch: 5, phase }), { is }]));

const manual = readFileSync(new URL('../../docs/architecture.md', import.meta.url), 'utf8');
const [diagram] = manual.match(/stateDiagram-v2[^`]*/);
const arrows = new Map(
  [...diagram.matchAll(/(\w+) --> (\w+): (.+)/g)].flatMap(([, from, to, cues]) =>
    cues.split(', ').map((cue) => [`${from} ${cue}`, to]),
  ),
);

test('within an epoch, the moves are exactly the arrows of the diagram', () => {
  const moves = PAIRS.flatMap(([part, cue]) => {
    const next = transition(part, 5, cue);
    expect(next.epoch).toBe(5);
    return next === part ? [] : [[`${part.phase} ${cue.is}`, next.phase]];
  });
  expect(new Map(moves)).toEqual(arrows);
});

test('a later epoch starts outside, whatever became of the last', () => {
  for (const [part, cue] of PAIRS) {
    const phase = arrows.get(`outside ${cue.is}`);
    expect(transition(part, 6, cue)).toEqual(phase ? { epoch: 6, phase } : part);
  }
});

test('a cue for an earlier epoch changes nothing', () => {
  for (const [part, cue] of PAIRS) expect(transition(part, 4, cue)).toBe(part);
});

test('the card tells the reason of a failure, and not the message that may quote a cell', () => {
  const failure = { reason: 'A cell is not a number.', message: '"Smith" is not a number.' };
  const failed = transition({ epoch: 2, phase: 'running' }, 2, { is: 'fail', failure });
  expect(turnFor(failed, [])).toEqual({ epoch: 2, state: 'failed', reason: failure.reason, links: [] });
  expect(turnFor(OUTSIDE, [])).toBeNull();
});
