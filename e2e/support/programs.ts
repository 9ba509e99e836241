// Other programs that a test starts on loopback, and ends.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { ensureTestedCommand } from '../../scripts/setup.mjs';
import { test as base } from './fixtures.ts';
import { programPath } from './launch.ts';

export { freePort } from '#server/testing/ports.ts';

/** The program's path. Where it is absent the test is skipped aloud, except in CI, which installs it. */
export function required(...names: string[]): string {
  const path = programPath(...names);
  if (!path && process.env.P2D2_ALL_TESTS) throw new Error(`${names[0]} is not installed.`);
  if (!path) console.warn(`Skipped, since ${names[0]} is not installed: ${base.info().title}`);
  base.skip(!path, `${names[0]} is not installed`);
  return path;
}

export function scratchFile(name: string, content: string | Buffer): string {
  mkdirSync(base.info().outputDir, { recursive: true });
  writeFileSync(base.info().outputPath(name), content);
  return base.info().outputPath(name);
}

export interface Started {
  /** Resolves once its output matches. */
  says(pattern: RegExp): Promise<RegExpExecArray>;
  ended: Promise<{ status: number; stdout: string; stderr: string }>;
  child: ChildProcess;
}

export const P2D2 = [process.execPath, ensureTestedCommand()];
/** As a checkout runs it, which finds the page and starts its threads in another way. */
export const P2D2_SOURCE = [process.execPath, '--import', 'tsx', 'cli/main.ts'];

export const test = base.extend<{ launch(command: string[], env?: object): Started }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  launch: async ({}, use) => {
    const started: Started[] = [];
    await use(([program, ...args], env) => {
      const cwd = new URL('../..', import.meta.url);
      const child = spawn(program, args, {
        cwd,
        env: { ...process.env, P2D2_LEDGER: base.info().outputPath('ledger.jsonl'), ...env },
      });
      const output = { stdout: '', stderr: '' };
      for (const name of ['stdout', 'stderr'])
        child[name].on('data', (text) => child.emit('output', (output[name] += text)));
      const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
      const says = (pattern) =>
        new Promise((resolve, reject) => {
          const look = () => {
            const match = pattern.exec(output.stdout + output.stderr);
            if (match) resolve(match);
          };
          child.on('output', look);
          look();
          ended.then(() => reject(new Error(`${program} ended early: ${output.stdout}${output.stderr}`)));
        });
      started.push({ says, ended, child });
      return started.at(-1);
    });
    for (const { child } of started) child.kill('SIGKILL');
    await Promise.all(started.map(({ ended }) => ended));
  },
});
