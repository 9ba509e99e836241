import { readFileSync } from 'node:fs';
import { naming } from '#shared/testing/naming.ts';
import { expect } from './support/fixtures.ts';
import { P2D2, scratchFile, test } from './support/programs.ts';

const paper = (name: string) => `shared/testing/paper/${name}`;

test('a plan runs from the command line alone, and its record verifies until it is altered @journey', async ({
  launch,
  server,
}) => {
  const p2d2 = (...args: string[]) =>
    launch([...P2D2, ...args], { P2D2_LEDGER: scratchFile(`${args[2]?.replace(/.*\//, '')}.jsonl`, '') });
  const plan = paper('plan.json');
  const host = p2d2(
    'host',
    plan,
    paper('north.csv'),
    '--server',
    server.url,
    '--sites',
    '3',
    '--name',
    'North',
    '--json',
  );
  const [link] = await host.says(/http\S+#\/room\/\w+/);

  const other = { ...JSON.parse(readFileSync(plan, 'utf8')), minCount: 11 };
  const refusal = await p2d2(
    'join',
    link,
    paper('south.csv'),
    '--yes',
    '--plan',
    scratchFile('other.json', JSON.stringify(other)),
  ).ended;
  expect(refusal.stderr).toMatch(naming('approved', 'minCount', 11));
  expect(refusal.status).toBe(2);

  const guests = ['south', 'west'].map((name) =>
    p2d2(
      'join',
      link,
      paper(`${name}.csv`),
      '--plan',
      plan,
      '--name',
      name,
      '--approval-sheet',
      scratchFile(`${name}.html`, ''),
      '--yes',
      '--json',
    ),
  );
  const ends = await Promise.all([host, ...guests].map(({ ended }) => ended));
  for (const { status, stderr } of ends) expect(status, stderr).toBe(0);
  const [record, ...copies] = ends.map(({ stdout }) => JSON.parse(stdout));
  expect(copies).toEqual([record, record]);

  const inOneProcess = await p2d2(
    'run',
    plan,
    ...['north', 'south', 'west'].map((name) => paper(`${name}.csv`)),
    '--json',
  ).ended;
  const { flow, results } = JSON.parse(inOneProcess.stdout);
  expect(record.flow).toEqual(flow);
  expect(record.results.adjusted.coefficients.treated).toBeCloseTo(results.adjusted.coefficients.treated, 5);

  const verify = () => p2d2('verify', scratchFile('record.json', JSON.stringify(record))).ended;
  const { status, stdout } = await verify();
  expect([status, stdout]).toEqual([0, expect.stringContaining('"North": signed')]);
  expect(stdout).toContain(/of 3 peers: ([\d ]+)/.exec(ends[1].stderr)[1]);
  const [, planPrint] = /Plan fingerprint: (.+)/.exec(stdout);
  expect(readFileSync(test.info().outputPath('west.html'), 'utf8')).toContain(planPrint);
  record.results.adjusted.coefficients.treated *= 1 + 1e-12;
  expect(await verify()).toMatchObject({ status: 1, stderr: expect.stringContaining('has been altered') });
});

test('a coordinator with no file is away at the start, and fetches the record later', async ({
  launch,
  server,
  serve,
}) => {
  const p2d2 = (...args: string[]) => launch([...P2D2, ...args]);
  const plan = paper('plan.json');
  const hosting = ['host', plan, '--sites', '2', '--name', 'Office', '--json'];
  const first = p2d2(...hosting, '--server', server.url);
  const [link] = await first.says(/http\S+#\/room\/\w+/);

  const other = scratchFile('other.json', JSON.stringify({ analyses: [{ formula: 'chol ~ age' }] }));
  const refusal = await p2d2('join', link, paper('west.csv'), '--yes', '--plan', other, '--name', 'west')
    .ended;
  expect(refusal).toMatchObject({ status: 2, stderr: expect.stringContaining('not the approved one') });
  expect(refusal.stderr).not.toContain('columns hold:');

  const join = (name: string, ...more: string[]) =>
    launch(
      [
        ...P2D2,
        'join',
        link,
        paper(`${name}.csv`),
        '--plan',
        plan,
        '--name',
        name,
        '--yes',
        '--json',
        ...more,
      ],
      {
        P2D2_LEDGER: test.info().outputPath(`${name}.jsonl`),
      },
    );
  // The south is on the list, but away until the coordinator has left.
  const early = join('south');
  const [, key] = await early.says(/Your fingerprint: ([\d ]+)/);
  await early.says(/Waiting for a second site/);
  early.child.kill('SIGSTOP');
  const north = join('north', '--stay', '--verified', key);
  await north.says(/begins by itself/);
  for (const { child, ended } of [first, early]) await (child.kill('SIGKILL'), ended);
  const late = await join('south').ended;
  expect(late.status, late.stderr).toBe(0);
  expect(late.stderr).toContain('The coordinator is away');
  await north.says(/"signatures"/);

  await server.close();
  await serve({ port: Number(new URL(server.url).port) });
  const back = await p2d2(...hosting, '--link', link).ended;
  expect(back.status, back.stderr).toBe(0);
  const record = JSON.parse(back.stdout);
  expect(record).toEqual(JSON.parse(late.stdout));
  const pooled = JSON.parse(
    (await p2d2('run', plan, paper('north.csv'), paper('south.csv'), '--json').ended).stdout,
  );
  expect(record.plan).toEqual(pooled.plan);
  expect(record.results.odds.coefficients.treated).toBeCloseTo(pooled.results.odds.coefficients.treated, 5);
  const verified = await p2d2('verify', scratchFile('record.json', back.stdout)).ended;
  expect(verified).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`"south": signed, fingerprint ${key}`),
  });
  const { stdout: log } = await p2d2('site', '--log', '--ledger', test.info().outputPath('north.jsonl'))
    .ended;
  expect(log).toMatch(
    new RegExp(`Partners: "south" \\(${key}\\).*goes to: "Office".*salted hash \\w{32}.*Finished`, 's'),
  );
});
