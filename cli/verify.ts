import type { Command } from 'commander';
import { InputError, messageOf, RunError } from '#shared/errors.ts';
import type { Verdict } from '#shared/plan/signatures.ts';
import { readText } from './files.ts';
import { printable } from './terminal.ts';
import { verifyRecord } from './verify-record.ts';

const WORDS: Record<Verdict, string> = {
  signed: 'signed',
  unsigned: 'no signature',
  altered: 'the signature does not fit',
};

export function register(program: Command): void {
  program
    .command('verify')
    .description('check that a record is as its sites signed it')
    .argument('<record>', 'the record of a run in a room')
    .action(verify);
}

async function verify(path: string): Promise<void> {
  const text = await readText(path);
  let record: unknown;
  try {
    record = JSON.parse(text.replace(/^\ufeff/, ''));
  } catch (error) {
    throw new InputError(`${path} is not JSON: ${messageOf(error)}.`);
  }
  const { isIntact, sites, fingerprint, planFingerprint } = await verifyRecord(record);
  if (!fingerprint) throw new RunError('The record is not signed. Only a run in a room is.');
  for (const { name, verdict, fingerprint: own = 'none' } of sites)
    console.log(printable(`${JSON.stringify(name)}: ${WORDS[verdict]}, fingerprint ${own}`));
  if (sites.some(({ verdict }) => verdict === 'altered'))
    throw new RunError('The record has been altered since it was signed.');
  if (!isIntact)
    throw new RunError(
      'Not every site has signed this copy of the record. Another site’s copy may be complete.',
    );
  console.log(`The record is as its sites signed it. Their fingerprint is ${fingerprint}`);
  console.log('Anyone can sign under any name: compare it with the fingerprint that the room showed.');
  console.log(`Plan fingerprint: ${planFingerprint}`);
}
