import { basename } from 'node:path';
import type { Command } from 'commander';
import { readPlanFile, type PlanFile } from '#shared/analyses/plan-file.ts';
import { readText } from './files.ts';
import { printRecord } from './print-record.ts';
import { addReadOptions, readFile } from './read.ts';
import { addSiteOptions, siteOptionsOf, type SiteFlags } from './site-options.ts';
import { ProgressLine } from './terminal.ts';

const HELP = `
The host is one of the sites. It agrees to its own plan as join --yes would.

Example:
  p2d2 host plan.json north.csv --server http://192.168.1.20:8080 --sites 3 --json > record.json`;

export function register(program: Command): void {
  const command = program
    .command('host')
    .description('open a room, and run a plan once enough sites are ready')
    .argument('<plan>', 'the plan file')
    .argument('<file>', 'this site’s rows')
    .requiredOption('--server <url>', 'where p2d2 serve runs')
    .requiredOption('--sites <n>', 'how many must be ready, this one included', Number);
  addSiteOptions(command).option('--json', 'print the record instead of tables').addHelpText('after', HELP);
  addReadOptions(command).action(run);
}

async function run(
  planPath: string,
  path: string,
  flags: SiteFlags & { server: string; sites: number },
): Promise<void> {
  const file = readPlanFile(await readText(planPath), basename(planPath)) as PlanFile;
  const table = await readFile(path, flags);
  const { hostRoom } = await import('./host-room.ts');
  const progress = new ProgressLine();
  const outcome = await hostRoom(table, file, {
    ...siteOptionsOf({ ...flags, yes: true }, table, progress),
    server: flags.server,
    sites: flags.sites,
    onLink: (link) => console.error(`Invite the other sites to ${link}`),
  }).finally(() => progress.clear());
  printRecord([outcome], [table.name], flags.json);
}
