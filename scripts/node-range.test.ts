import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import semver from 'semver';
import { expect, test } from 'vitest';
import { nodeFault } from './node-range.mjs';

const read = (name) => JSON.parse(readFileSync(new URL(`../${name}`, import.meta.url), 'utf8'));
const { engines, scripts, dependencies } = read('package.json');
const VERSIONS = Array.from({ length: 20 * 25 }, (_, i) => `${12 + Math.floor(i / 25)}.${i % 25}.0`);

test('the check admits the versions of Node that every dependency admits, and no others', () => {
  const ranges = Object.entries(read('package-lock.json').packages).flatMap(
    ([path, { engines }]) => (path && engines?.node) || [],
  );
  const admitted = VERSIONS.filter((version) =>
    [...new Set(ranges)].every((range) => semver.satisfies(version, range)),
  );
  expect(VERSIONS.filter((version) => semver.satisfies(version, engines.node))).toEqual(admitted);
  expect(VERSIONS.filter((version) => !nodeFault(engines.node, version))).toEqual(admitted);
});

test.each(Object.entries(scripts))('npm run %s first refuses Node 22.11', (_, command) => {
  const [program, script] = command.split(' ');
  expect(program).toBe('node');
  const pretend = 'data:text/javascript,Object.defineProperty(process.versions,"node",{value:"22.11.0"})';
  const { status, stderr } = spawnSync(process.execPath, ['--import', pretend, script], { encoding: 'utf8' });
  expect(stderr).toMatch(/^p2d2 needs Node .*22 \(from 22\.13\).* This is Node 22\.11\.0\..*\n$/);
  expect(status).toBe(1);
});

test('simple-peer is pinned', () => expect(semver.valid(dependencies['simple-peer'])).not.toBeNull());
