// Times the logistic gradient as a plain Float64Array loop. Input: X by rows, y, w.
import { readFileSync } from 'node:fs';

function gradient(x, y, w, out) {
  const width = w.length;
  out.fill(0);
  for (let i = 0; i < y.length; i++) {
    let t = 0;
    for (let j = 0, at = i * width; j < width; j++) t += x[at + j] * w[j];
    const slope = 1 / (1 + Math.exp(-t)) - y[i];
    for (let j = 0, at = i * width; j < width; j++) out[j] += slope * x[at + j];
  }
}

const [rows, width] = process.argv.slice(3).map(Number);
const input = new Float64Array(new Uint8Array(readFileSync(process.argv[2])).buffer);
const arrays = [input.slice(0, rows * width), input.slice(rows * width, -width), input.slice(-width)];
const out = new Float64Array(width);
const times = Array.from({ length: 500 }, () => {
  const start = performance.now();
  gradient(...arrays, out);
  return performance.now() - start;
});
console.log(Math.min(...times) / 1_000);
