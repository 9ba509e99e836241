// One measurement of section `sparse`: a lasso on a LIBSVM file, cut among four agents.
import { fit, readTable } from '../cli/api.ts';
import { cpuTime } from './timing.ts';

export interface SparseFit {
  /** CPU time, without the start and the reading, and with them. */
  seconds: number;
  wholeSeconds: number;
  megabytes: number;
  coefficients: number[];
}

const [file, l1, method] = process.argv.slice(2);
const { table } = await readTable(file);
const start = cpuTime();
const model = await fit([table], { target: 'label', l1: Number(l1), method: method as 'newton', agents: 4 });
const result: SparseFit = {
  seconds: (cpuTime() - start) / 1e3,
  wholeSeconds: cpuTime() / 1e3,
  megabytes: process.resourceUsage().maxRSS / 1e3,
  coefficients: Object.values(model.coefficients),
};
console.log(JSON.stringify(result));
