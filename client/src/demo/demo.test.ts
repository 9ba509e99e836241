import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { federate } from '#shared/agent/federate.ts';
import { readTable } from '#shared/data/read.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { predict } from '#shared/model/predict.ts';
import { seatsOf } from '#shared/network/memory-links.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { Recorder } from '#shared/worker/recorder.ts';
import { handsFor } from '../../pack/hands.ts';
import { tenDigits } from '../../pack/sources.ts';
import { textOf } from '../../pack/stations.ts';
import { DEMONSTRATION, EXAMPLES } from '../examples/examples.ts';
import { DIGITS } from './digit.ts';
import { digitsIn, handOf } from './hand.ts';
import { chancesOf, likeliest, overall } from './reader.ts';
import { pixelsOf } from './strokes.ts';
import { DigitWatcher } from './watcher.ts';

const { study: settings, shards: SHARES, topology } = EXAMPLES[DEMONSTRATION];
const read = (path) =>
  JSON.parse(readFileSync(new URL(`../../../node_modules/${path}`, import.meta.url), 'utf8'));
const tableFrom = async (rows, at = 0) => (await readTable(new File([textOf(rows)], `${at}.csv`))).table;
const packed = tenDigits(read, SHARES);
const shards = await Promise.all(packed.shares.slice(0, 5).map(tableFrom));
const testTable = await tableFrom(packed.test);
const testDigits = digitsIn(testTable);

/** The glimpses of the first peer, round by round and at the end. */
async function watch(changes = {}) {
  const { study } = draftStudy({ ...settings, ...changes }, shards);
  const graph = buildTopology(topology, shards.length);
  const [seat] = seatsOf(graph, [...'abcde']);
  const watcher = new DigitWatcher({ study, seat }, () => testDigits);
  const [rounds, wires] = [[], []];
  const recorder = new Recorder();
  let last;
  const [{ model }] = await federate({
    study,
    shards,
    graph,
    observe(agent, event) {
      if (agent !== 0) return;
      watcher.note(event);
      recorder.note(event);
      if (event.type === 'sent' && event.wire && event.to === 1 && wires.length === 0)
        wires.push(event.wire());
      if (event.type === 'check' || (event.type === 'round' && event.round <= 15))
        last = watcher.report(event);
      if (event.type === 'round' && event.round <= 15) rounds.push(last);
    },
  });
  return { model, rounds, last, wire: wires[0], progress: recorder.progress };
}

let run;
beforeAll(async () => (run = await watch()));

test('each share has two or three digits, and no image is in two shares or in the test', () => {
  const hands = handsFor(SHARES);
  expect(new Set(hands.map(({ digits }) => digits.length))).toEqual(new Set([2, 3]));
  expect(hands.slice(0, 5).flatMap(({ digits }) => digits)).toEqual(DIGITS);
  const images = [packed.test, ...packed.shares].flatMap((rows) => rows.slice(1).map(String));
  expect(new Set(images).size).toBe(images.length);
});

test('in a class of any size, every peer has the two links that masks need', () => {
  for (let size = 3; size <= SHARES; size++)
    expect(Math.min(...neighboursOf(buildTopology(topology, size)).map(({ length }) => length))).toBe(2);
});

test('alone a peer reads only its own digits, and the others reach it link by link', async () => {
  const { held, marks } = await handOf(shards[0], testDigits);
  expect(held).toEqual([0, 1]);
  expect(marks.map((mark) => mark > 90)).toEqual(DIGITS.map((digit) => digit < 2));
  // The holder of 4 and 5 is two links away. After one round nothing has told their weights apart.
  const weights = (round, digit) => run.rounds[round].reader.classes[digit].weights;
  const gap = (round, a, b) =>
    Math.hypot(...weights(round, a).map((value, j) => value - weights(round, b)[j]));
  expect(gap(0, 2, 3)).toBeGreaterThan(0.01);
  expect(gap(0, 4, 5)).toBeLessThan(1e-9);
  expect(gap(1, 4, 5)).toBeGreaterThan(0.01);
  expect(overall(run.rounds[0].marks)).toBeLessThanOrEqual(60);
  expect(Math.min(...run.last.marks)).toBeGreaterThan(70);
});

test.each([
  {},
  { standardize: true, intercept: true, normalizeRows: false, l2: 1, tolerance: 0.1, ignore: ['pixel44'] },
])('the reader gives the probabilities that the model file does, under %j', async (changes) => {
  const { model, last } = changes.l2 ? await watch(changes) : run;
  const { probabilities } = predict(model, testTable);
  for (const row of [0, 1, 555, 999]) {
    const chances = chancesOf(last.reader, testDigits[row].pixels);
    for (const digit of DIGITS) expect(chances[digit]).toBeCloseTo(probabilities.get(String(digit))[row], 9);
  }
});

test('the curve of the estimated error has a point every few rounds', () => {
  const { round, pulls } = run.progress;
  expect(pulls.values.length).toBeGreaterThan(round / 10);
  expect(pulls.values.at(-1)).toBeLessThan(pulls.values[0] / 1e3);
});

test('the message is the one that left, and only without its mask does it show the peer’s digits', () => {
  const { round, to, isMasked, sent, plain } = run.last.first;
  expect([round, to, isMasked]).toEqual([1, 'b', true]);
  for (const j of [0, 1, 999]) expect(Math.floor(sent[j] * 2 ** 16) + 2 ** 31).toBe(run.wire[2 * j + 1]);
  const ones = digitsIn(shards[0]).filter(({ label }) => label === 1);
  const ink = ones[0].pixels.map((_, j) => ones.reduce((sum, { pixels }) => sum + pixels[j], 0));
  const likeness = (vector) => {
    const image = vector.slice(100, 200);
    return (
      image.reduce((sum, value, j) => sum + value * ink[j], 0) / Math.hypot(...image) / Math.hypot(...ink)
    );
  };
  expect(likeness(plain)).toBeGreaterThan(0.8);
  expect(Math.abs(likeness(sent))).toBeLessThan(0.6);
});

const arc = (x, y, across, down, from, to) =>
  Array.from({ length: 21 }, (_, at) => {
    const angle = 2 * Math.PI * (from + ((to - from) * at) / 20);
    return [x + across * Math.cos(angle), y + down * Math.sin(angle)];
  });
const path = (text) => text.split(' ').map((point) => point.split(',').map(Number));
const FIGURES = [
  [arc(50, 50, 25, 40, 0, 1)],
  [path('55,10 48,90')],
  [[...arc(48, 32, 22, 22, 0.55, 1.1), ...path('22,85 82,85')]],
  [[...arc(48, 29, 22, 19, 0.6, 1.25), ...arc(48, 69, 26, 21, 0.75, 1.42)]],
  [path('30,10 20,55 80,55'), path('65,10 65,90')],
  [[...path('80,10 35,12 30,45'), ...arc(46, 67, 27, 23, 0.7, 1.42)]],
  [[...path('60,10 35,35'), ...arc(48, 67, 23, 22, 0.55, -0.45)]],
  [path('20,15 78,15 45,90')],
  [arc(50, 28, 19, 18, 0, 1), arc(50, 68, 20, 22, 0, 1)],
  [arc(48, 32, 22, 20, 0, 1), path('70,25 64,92')],
];

test('plainly drawn digits are read, whatever their size and place', () => {
  const readings = FIGURES.map((strokes) => likeliest(chancesOf(run.last.reader, pixelsOf(strokes))));
  expect(readings).toEqual(DIGITS);
  const small = FIGURES[3].map((stroke) => stroke.map(([x, y]) => [70 + x / 4, y / 4]));
  expect(pixelsOf(small)).toEqual(pixelsOf(FIGURES[3]));
  for (const odd of [[path('5,5')], [path('0,50 100,50')]]) {
    expect(pixelsOf(odd).every(Number.isInteger)).toBe(true);
    expect(Math.max(...pixelsOf(odd))).toBeGreaterThan(0);
  }
});
