import { execSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cellsOf, csvOf, expectPooled, L1, skewedShards, textOf } from './support/data.ts';
import { expect } from './support/fixtures.ts';
import { LAN } from './support/launch.ts';
import { scratchFile, test } from './support/programs.ts';
import { createRoom, load, modelsOf, setStudy, start } from './support/room.ts';

const root = fileURLToPath(new URL('../', import.meta.url));
let folder: string;

// In one worker, since packing rebuilds the bundle.
test.describe.configure({ mode: 'default' });

/** Unpacks `npm pack` outside the checkout, with links to the dependencies that it declares and no others. */
test.beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'p2d2-'));
  const name = execSync(`npm pack --silent --pack-destination "${folder}"`, { cwd: root }).toString().trim();
  execSync(`tar -xzf ${name}`, { cwd: folder });
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const dependency of Object.keys({ ...dependencies, ...optionalDependencies })) {
    const link = join(folder, 'node_modules', dependency);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(root, 'node_modules', dependency), link, 'junction');
  }
});
test.afterAll(() => rmSync(folder, { recursive: true }));

test('the packed package fits, serves and joins', async ({ tabs, launch }) => {
  const p2d2 = (...args: string[]) =>
    launch([process.execPath, join(folder, 'package/dist/node/main.js'), ...args]);
  const shards = skewedShards(2);
  const files = shards.map((shard, site) => scratchFile(`${site}.csv`, textOf(cellsOf(shard))));
  const fit = await p2d2('fit', ...files, '--target', 'y', '--l1', String(L1), '--json').ended;
  expectPooled([JSON.parse(fit.stdout)], shards);

  const [, url] = await p2d2('serve', '--host', '127.0.0.1', '--port', '0').says(/is at (\S+)\n/);
  const [host] = await tabs(1);
  const link = await createRoom(host, url);
  await load(host, csvOf(shards[0]));
  await setStudy(host);
  // Outside a namespace, a headless peer would use this machine's real interfaces.
  if (!LAN) return;
  const headless = p2d2('join', link, files[1], '--yes', '--json');
  await start(host);
  const { status, stdout } = await headless.ended;
  expect(status).toBe(0);
  expectPooled([...(await modelsOf([host], 2)), JSON.parse(stdout)], shards);
});

test('the packed package has each licence once, and warns of a Node outside its range', async ({
  launch,
}) => {
  const dist = join(folder, 'package/dist');
  const notices = readFileSync(join(dist, 'client/notices.txt'), 'utf8');
  // Of the page, of a worker, of the Node bundle, inside another bundle, and the font.
  for (const name of [
    'svelte',
    'papaparse',
    '@stdlib/math-base-special-erfc',
    'readable-stream',
    '@fontsource/newsreader',
  ]) {
    expect(notices.split(`\n${name} `).filter((rest) => /^\d+\.\d+\.\d+\n/.test(rest))).toHaveLength(1);
    const licence = readdirSync(join(root, 'node_modules', name)).find((file) => /^LICENSE/.test(file));
    expect(
      notices.includes(readFileSync(join(root, 'node_modules', name, licence), 'utf8').trim()),
      name,
    ).toBe(true);
  }
  const bundles = readdirSync(dist, { recursive: true }).filter((file) => file.endsWith('.js'));
  expect(bundles.filter((file) => readFileSync(join(dist, file), 'utf8').includes('@license'))).toEqual([]);

  const pretend = 'data:text/javascript,Object.defineProperty(process.versions,"node",{value:"22.11.0"})';
  const run = await launch([process.execPath, '--import', pretend, join(dist, 'node/main.js'), '--version'])
    .ended;
  expect(run).toMatchObject({ status: 0, stderr: expect.stringMatching(/^warning: p2d2 needs Node/) });
});
