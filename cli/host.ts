import { basename } from 'node:path';
import type { Command } from 'commander';
import { readDeclarations } from '#shared/analyses/declared-columns.ts';
import { InputError } from '#shared/errors.ts';
import { readPlan, readText } from './files.ts';
import { printRecord } from './print-record.ts';
import { addReadOptions, readFile } from './read.ts';
import { addSiteOptions, siteOptionsOf, type SiteFlags } from './site-options.ts';
import { printable, ProgressLine, warn } from './terminal.ts';

const HELP = `
With a file the host is one of the sites, and agrees to its own plan as join --yes
would. Without one it is a coordinator: it takes no seat, asks the sites for the
types of their columns, and gets the record. Once enough sites have come, the run
begins even if the coordinator has gone, and --link fetches the record later.

Examples:
  p2d2 host plan.json --server http://192.168.1.20:8080 --sites 3 --json > record.json
  p2d2 host plan.json north.csv --server http://192.168.1.20:8080 --sites 3`;

interface Flags extends SiteFlags {
  server?: string;
  link?: string;
  sites: number;
  columns?: string;
}

export function register(program: Command): void {
  const command = program
    .command('host')
    .description('open a room, and run a plan once enough sites are ready')
    .argument('<plan>', 'the plan file')
    .argument('[file]', 'this site’s rows, if it has any')
    .option('--server <url>', 'where p2d2 serve runs')
    .option('--link <link>', 'in its place: open again a room that this identity hosts')
    .requiredOption('--sites <n>', 'how many must be ready, with the host if it has rows', Number)
    .option(
      '--columns <file>',
      'without rows: a codebook or a line of headers, in place of asking the sites',
    );
  addSiteOptions(command).option('--json', 'print the record instead of tables').addHelpText('after', HELP);
  addReadOptions(command).action(run);
}

async function run(planPath: string, path: string | undefined, flags: Flags): Promise<void> {
  const { server, link, sites, name, ledger } = flags;
  if (server === undefined && link === undefined)
    throw new InputError('Say where the room is to be, with --server.');
  if (path !== undefined && flags.columns !== undefined)
    throw new InputError('--columns is for a host without rows. Give the one or the other.');
  const file = await readPlan(planPath);
  const room = {
    server,
    link,
    sites,
    onLink: (opened: string) => console.error(`Invite the sites to ${opened}`),
  };
  if (path === undefined) {
    const listed =
      flags.columns === undefined
        ? undefined
        : await readDeclarations(new File([await readText(flags.columns)], basename(flags.columns)));
    const { coordinateRoom } = await import('./coordinate.ts');
    const onStatus = (text: string): void => console.error(printable(text));
    const record = await coordinateRoom(file, {
      ...room,
      name,
      ledger,
      columns: listed?.columns,
      onStatus,
      onNotice: warn,
    });
    return printRecord([{ record, own: {} }], [''], flags.json);
  }
  const table = await readFile(path, flags);
  const { hostRoom } = await import('./host-room.ts');
  const progress = new ProgressLine();
  const options = { ...siteOptionsOf({ ...flags, yes: true }, table, progress), ...room };
  const outcome = await hostRoom(table, file, options).finally(() => progress.clear());
  printRecord([outcome], [table.name], flags.json);
}
