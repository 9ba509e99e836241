#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { InputError, RunError } from '#shared/errors.ts';
import { register as fit } from './fit.ts';
import { register as host } from './host.ts';
import { register as join } from './join.ts';
import { watchMemory } from './memory.ts';
import { register as predict } from './predict.ts';
import { withFlags, withKeys } from './remedies.ts';
import { register as run } from './run.ts';
import { register as serve } from './serve.ts';
import { register as site } from './site-command.ts';
import { register as verify } from './verify.ts';
import { printable } from './terminal.ts';

const BAD_INPUT = 2;
const FAILED = 1;

watchMemory();

const program = new Command('p2d2')
  .description('Analyse rows that stay at their sites.')
  .version(manifest.version)
  .showHelpAfterError('Add --help to see the options.')
  .exitOverride();
for (const register of [serve, fit, run, host, join, site, verify, predict]) register(program);

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : FAILED),
);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else if (error instanceof InputError || error instanceof RunError) {
    const [command] = program.args;
    console.error(
      `error: ${printable(command === 'run' || command === 'host' ? withKeys(error) : withFlags(error, command === 'fit'))}`,
    );
    process.exitCode = error instanceof InputError ? BAD_INPUT : FAILED;
  } else {
    throw error;
  }
}
