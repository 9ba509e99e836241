// Turns the strokes of a finger into an image like MNIST's, whatever their size and place.
import { MNIST_SIDE, shrunk } from './digit.ts';

export type Point = [x: number, y: number];
export type Stroke = Point[];

/** In MNIST's pixels: the box that a digit is fitted to, and half the width of a typical pen. */
const [BOX, PEN] = [17.5, 1.25];

function distanceTo([x, y]: Point, [ax, ay]: Point, [bx, by]: Point): number {
  const [dx, dy] = [bx - ax, by - ay];
  const along = Math.min(1, Math.max(0, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - ax - along * dx, y - ay - along * dy);
}

function fitted(strokes: Stroke[]): Stroke[] {
  const [xs, ys] = [0, 1].map((axis) => strokes.flat().map((point) => point[axis]));
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const scale = BOX / (Math.max(right - left, bottom - top) || 1);
  const place = (value: number, middle: number): number => MNIST_SIDE / 2 + scale * (value - middle);
  return strokes.map((stroke) =>
    stroke.map(([x, y]) => [place(x, (left + right) / 2), place(y, (top + bottom) / 2)]),
  );
}

export function pixelsOf(strokes: Stroke[]): number[] {
  const ink = new Float64Array(MNIST_SIDE ** 2);
  const reach = PEN + 0.5;
  for (const stroke of fitted(strokes)) {
    stroke.forEach((end, at) => {
      const start = stroke[at - 1] ?? end;
      const [[left, right], [top, bottom]] = [0, 1].map((axis) => [
        Math.floor(Math.min(start[axis], end[axis]) - reach),
        Math.max(start[axis], end[axis]) + reach,
      ]);
      for (let y = top; y < bottom; y++) {
        for (let x = left; x < right; x++) {
          const cover = Math.min(1, reach - distanceTo([x + 0.5, y + 0.5], start, end));
          ink[y * MNIST_SIDE + x] = Math.max(ink[y * MNIST_SIDE + x], cover);
        }
      }
    });
  }
  return shrunk(ink);
}
