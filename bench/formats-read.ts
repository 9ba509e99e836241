// Reads one file in a process of its own, and prints what that cost.
import { existsSync, readFileSync } from 'node:fs';
import { readPath } from '#cli/read.ts';
import { cpuTime } from './timing.ts';

const [start, before] = [cpuTime(), process.memoryUsage.rss()];
const { table } = await readPath(process.argv[2]);
// On Linux, maxRSS starts from the parent's.
const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
const peak = Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
const megabytes = (1_024 * peak - before) / 1e6;
console.log(JSON.stringify({ rows: table.rows, seconds: (cpuTime() - start) / 1_000, megabytes }));
