import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { InputError } from '#shared/errors.ts';
import { logText } from '#shared/site/log.ts';
import { explainFileError, readText } from './files.ts';
import { LEDGER } from './site-options.ts';
import { siteRecords } from './site-records.ts';
import { printable, warn } from './terminal.ts';

interface Flags {
  ledger?: string;
  name?: string;
  saveIdentity?: string;
  loadIdentity?: string;
  verified?: string;
  unverify?: string;
  log?: boolean;
}

export function register(program: Command): void {
  program
    .command('site')
    .description('show this site’s identity, partners and log, or carry its identity elsewhere')
    .option('--log', 'print what this site has released, run by run')
    .option('--verified <fingerprint>', 'mark a partner’s as compared with its holder')
    .option('--unverify <fingerprint>', 'take that back')
    .option(
      '--save-identity <file>',
      'write the secret key and name; whoever has the file can act as this site',
    )
    .option('--name <name>', 'which identity to save, if there are several')
    .option('--load-identity <file>', 'use one that the page or this command saved')
    .option(...LEDGER)
    .action(run);
}

async function run(flags: Flags): Promise<void> {
  const site = siteRecords({ ledger: flags.ledger, onNotice: warn });
  const { saveIdentity: path } = flags;
  if (flags.loadIdentity !== undefined)
    await site.loadIdentity(await readText(flags.loadIdentity), flags.loadIdentity);
  if (flags.verified !== undefined) await site.markVerified(flags.verified);
  if (flags.unverify !== undefined) await site.markVerified(flags.unverify, false);
  if (path !== undefined)
    await writeFile(path, await site.saveIdentity(flags.name), { mode: 0o600, flag: 'wx' }).catch(
      (error: NodeJS.ErrnoException) => {
        throw error.code === 'EEXIST'
          ? new InputError(`${path} exists, and may hold another key. Choose another name.`)
          : explainFileError(path, error, 'write');
      },
    );
  if (flags.log) return console.log(printable(logText(await site.log()).trimEnd()));
  const named = (name?: string): string => (name ? JSON.stringify(name) : 'no name yet');
  const lines = [
    ...(await site.identities()).map(({ name, fingerprint }) => `This site: ${fingerprint}  ${named(name)}`),
    ...(await site.partners()).map(
      ({ name, fingerprint, isVerified }) =>
        `Partner:   ${fingerprint}  ${named(name)}${isVerified ? ', verified' : ''}`,
    ),
  ];
  console.log(printable(lines.join('\n')));
}
