import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { Skipped } from './section.ts';

/** Does some work with `p2d2 serve` in a process of its own. */
export async function withServer<T>(work: (url: string, pid: number) => Promise<T>): Promise<T> {
  const args = ['--import', 'tsx', 'cli/main.ts', 'serve', '--host', '127.0.0.1', '--port', '0'];
  const server = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const [greeting] = await once(server.stdout, 'data');
    return await work(/http\S+/.exec(String(greeting))?.[0] ?? '', server.pid ?? 0);
  } finally {
    server.kill();
  }
}

/** A process's resident memory in MB: now, or at its peak. */
export function megabytesOf(pid: number, field: 'VmRSS' | 'VmHWM'): number {
  const path = `/proc/${pid}/status`;
  if (!existsSync(path)) throw new Skipped('memory is read from Linux’s /proc.');
  return (Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(path, 'utf8'))?.[1]) * 1024) / 1e6;
}
