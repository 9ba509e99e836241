// The manual's own steps, commands and figures, read from its pages.
import { chmodSync, cpSync, mkdirSync, readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { centreRows } from '#shared/testing/centres.ts';
import { fileOf, textOf } from './support/data.ts';
import { expect } from './support/fixtures.ts';
import { LAN } from './support/launch.ts';
import { P2D2, required, scratchFile, test } from './support/programs.ts';
import {
  agree,
  button,
  createRoom,
  downloaded,
  enter,
  expectStatus,
  field,
  load,
  start,
} from './support/room.ts';

const SAMPLES = new URL('../shared/testing/paper/', import.meta.url);
const pageOf = (name: string) => readFileSync(new URL(`../docs/${name}.md`, import.meta.url), 'utf8');
const blocksOf = (name: string, language: string) =>
  [...pageOf(name).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);
const commandsOf = (name: string) =>
  blocksOf(name, 'sh')
    .flatMap((code) => code.replaceAll('\\\n', '').split('\n'))
    .filter((line) => line.startsWith('p2d2 '));
const [PLAN] = blocksOf('walkthrough', 'json');

function expectPrintedFigures({ flow, completeRows, results }) {
  const page = pageOf('walkthrough').replace(/ +/g, ' ');
  const [untreated, treated] = Object.values(results.curves.groups);
  const percent = ({ survival }) => `${(100 * survival[1]).toFixed(1)}%`;
  const ratio = ({ coefficients, standardErrors }) => {
    const at = (z) => Math.exp(coefficients.treated + z * standardErrors.treated).toFixed(3);
    return `${at(0)} (${at(-1.959964)} to ${at(1.959964)})`;
  };
  for (const figures of [
    `${flow[0].rows} read, to ${flow[1].rows} aged 40 or over, to ${completeRows} complete`,
    `${untreated.events + treated.events} deaths`,
    `| ${untreated.rows} | ${treated.rows} |`,
    `| ${percent(untreated)} | ${percent(treated)} |`,
    `Crude hazard ratio | 1 | ${ratio(results.crude)}`,
    `Adjusted hazard ratio | 1 | ${ratio(results.adjusted)}`,
  ])
    expect(page).toContain(figures);
}

test('the walk through a paper, in three tabs of one browser, gives the figures that it prints @journey', async ({
  server,
  tabs,
}) => {
  const sample = (name) => fileOf(name, readFileSync(new URL(name, SAMPLES)));
  const [host] = await tabs(1);
  const link = await createRoom(host, server.url);
  await load(host, sample('north.csv'));
  await field(host, 'Open a plan').setInputFiles(fileOf('paper.json', PLAN));
  const guests = [await host.context().newPage(), await host.context().newPage()];
  await enter(guests[0], link, sample('south.csv'));
  await enter(guests[1], link, sample('west.csv'));
  for (const page of [host, ...guests])
    await field(page, 'Show my site’s own results under its name').check();
  await agree(guests);
  await start(host);
  await expectStatus([host, ...guests], 'Converged');

  const record = JSON.parse(await downloaded(guests[1], 'Download record'));
  expectPrintedFigures(record);
  expect(record.results.across.bySite).toHaveLength(3);
  expect(await downloaded(host, 'Report')).toContain('coxph(');
  await expect(button(host, 'Save as SVG').first()).toBeVisible();
  await expect(button(host, /^Copy table/).first()).toBeVisible();
});

/** A folder with the samples and the plan, and a way to start a line of shell in it, with `p2d2` on the path. */
function workplace(launch) {
  const folder = test.info().outputDir;
  mkdirSync(folder, { recursive: true });
  cpSync(SAMPLES, folder, { recursive: true });
  scratchFile('paper.json', PLAN);
  chmodSync(scratchFile('p2d2', `#!/bin/sh\nexec "${P2D2.join('" "')}" "$@"`), 0o755);
  const PATH = folder + delimiter + process.env.PATH;
  const shell = (line: string, env = {}) =>
    launch(['sh', '-c', `cd "${folder}" && exec ${line}`], { PATH, ...env });
  const succeed = async (line: string) => {
    const { status, stdout, stderr } = await shell(line).ended;
    expect(status, `${line}\n${stderr}`).toBe(0);
    return stdout;
  };
  return { shell, succeed, read: (name: string) => readFileSync(test.info().outputPath(name), 'utf8') };
}

test('the walk’s commands, each in a terminal, give the same figures', async ({ launch }) => {
  test.skip(!LAN, 'needs a private network namespace, where port 8080 is free');
  const terminal = required('script');
  const { shell, succeed, read } = workplace(launch);
  const [run, serve, host, ...rest] = commandsOf('walkthrough');
  await succeed(run);
  expect(read('report.html')).toContain('Treatment and survival');

  await shell(serve).says(/is at /);
  const hosting = shell(host);
  const [LINK] = await hosting.says(/http\S+#\/room\/\w+/);
  const sites = rest.splice(0, 3).map((JOIN) => shell(`${terminal} -qec "$JOIN" /dev/null`, { LINK, JOIN }));
  for (const { child } of sites) {
    let said = '';
    child.stdout.on('data', (text) => {
      if (!/\[y\/N\]/.test((said += text))) return;
      said = '';
      child.stdin.write('y\n');
    });
  }
  for (const { ended } of [hosting, ...sites]) {
    const { status, stdout, stderr } = await ended;
    expect(status, stdout + stderr).toBe(0);
  }
  expectPrintedFigures(JSON.parse(read('record.json')));
  for (const line of rest) await succeed(line);
  expect(read('risks.csv')).toContain('risk_730');
});

test('the examples of the command line, the API and differential privacy run', async ({ launch }) => {
  const { succeed, read } = workplace(launch);
  for (const line of [...commandsOf('cli'), ...commandsOf('privacy')]) await succeed(line);
  expect(read('predictions.csv').trim().split('\n')).toHaveLength(read('west.csv').trim().split('\n').length);
  const api = P2D2[1].replace('main.js', 'api.js');
  scratchFile('example.mjs', blocksOf('cli', 'js')[0].replace("'p2d2'", JSON.stringify(api)));
  expect(await succeed(`"${process.execPath}" example.mjs`)).toMatch(/0\.\d+/);
});

test('each short form for many centres fits a model', async ({ launch }) => {
  const { succeed } = workplace(launch);
  const files = centreRows(5, [150, 90, 120]).map((own, site) => {
    const rows = own.map((row, at) => ({
      ...row,
      kind: row.stage,
      grade: row.grade.replace('moderate', 'mild'),
      gappy: at % 9 ? row.x : '',
    }));
    return scratchFile(`${site}.csv`, textOf([Object.keys(rows[0]), ...rows.map(Object.values)]));
  });
  const forms = [...pageOf('centres').matchAll(/^\|[^|]+\| (`.*?`) +\|/gm)]
    .flatMap(([, cell]) => cell.match(/`[^`]+`/g))
    .map((code) => code.slice(1, -1).replace('\\|', '|'));
  const needs = {
    binomial: 'visits ~ x',
    gamma: 'cost ~ x',
    tweedie: 'claim ~ x',
    ordinal: 'grade ~ x',
    impute: 'score ~ gappy',
  };
  expect(forms).toHaveLength(8);
  for (const form of forms) {
    const flags = form.startsWith('--')
      ? `${form} --formula '${needs[/\w+$/.exec(form.split(' ')[1])[0]]}'`
      : `--formula '${form.replace(/^y /, 'score ')}'`;
    const model = JSON.parse(await succeed(`p2d2 fit "${files.join('" "')}" ${flags} --json`));
    expect(model, form).toMatchObject({ converged: true, rows: 360, standardErrors: expect.any(Object) });
  }
});
