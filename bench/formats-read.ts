// Reads one file in a process of its own, and prints what that cost.
import { readPath } from '#cli/read.ts';
import { cpuTime } from './timing.ts';

const [start, before] = [cpuTime(), process.memoryUsage.rss()];
const { table } = await readPath(process.argv[2]);
const megabytes = (1_024 * process.resourceUsage().maxRSS - before) / 1e6;
console.log(JSON.stringify({ rows: table.rows, seconds: (cpuTime() - start) / 1_000, megabytes }));
