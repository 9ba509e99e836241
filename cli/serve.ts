import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { renderUnicodeCompact } from 'uqr';
import { InputError } from '#shared/errors.ts';
import type { RunningServer, ServerOptions } from '#server/server.ts';
import { explainFileError } from './files.ts';
import { iceAddressesOf } from './ice-address.ts';

const DEFAULT_PORT = 8080;

const EXAMPLES = `
Examples:
  p2d2 serve
  p2d2 serve --host 127.0.0.1 --port 3000 --base-path /p2d2 --public-url https://example.org/p2d2/
  P2D2_TURN_SECRET=... p2d2 serve --tls-cert cert.pem --tls-key key.pem --turn turn:example.org:3478`;

interface Flags extends Omit<ServerOptions, 'port' | 'tls' | 'pages' | 'limits' | 'log'> {
  port?: number;
  tlsCert?: string;
  tlsKey?: string;
  maxRooms?: number;
}

const wholeUpTo = (least: number, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
};

function pageUrl(text: string): string {
  if (!URL.canParse(text) || !/^https?:/i.test(text))
    throw new InvalidArgumentError('It must start with http:// or https://.');
  const { origin, pathname } = new URL(text);
  return origin + pathname.replace(/\/?$/, '/');
}

function basePath(text: string): string {
  if (/^[\w./~-]*$/.test(text)) return text;
  throw new InvalidArgumentError('It must be a plain path, such as /p2d2.');
}

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description('serve the app, signaling and STUN on one port')
    .addHelpText('after', EXAMPLES)
    .action(run);
  const options = [
    new Option('--host <address>', 'listen on this address alone; by default on all'),
    new Option('--port <number>', `by default ${DEFAULT_PORT}, or any free port if that is taken`).argParser(
      wholeUpTo(0, 65_535),
    ),
    new Option('--base-path <path>', 'serve under this path, behind a reverse proxy').argParser(basePath),
    new Option('--public-url <url>', 'the address that other devices open').argParser(pageUrl),
    new Option('--tls-cert <file>', 'serve https with this certificate chain (PEM)'),
    new Option('--tls-key <file>', 'and this private key (PEM)'),
    new Option('--stun <urls>', 'STUN servers to use in place of this one').argParser(iceAddressesOf('stun')),
    new Option('--no-stun', 'do not answer STUN, which devices on different subnets need'),
    new Option('--turn <urls>', 'TURN servers; by default none').argParser(iceAddressesOf('turn')),
    new Option('--turn-secret <secret>', 'coturn’s static-auth-secret'),
    new Option('--relay-only', 'send every link through TURN'),
    new Option('--redis <url>', 'share rooms with the other servers on this Redis'),
    new Option('--max-rooms <number>', 'by default 1000').argParser(wholeUpTo(1, 1e6)),
  ];
  for (const option of options) {
    command.addOption(option.env(`P2D2_${option.name().toUpperCase().replaceAll('-', '_')}`));
  }
}

async function run(flags: Flags): Promise<void> {
  if (flags.turn && !flags.turnSecret)
    throw new InputError('--turn needs --turn-secret, to make credentials with.');
  if (flags.relayOnly && !flags.turn) throw new InputError('--relay-only needs --turn.');
  const server = await listen({
    ...flags,
    tls: tlsOf(flags),
    pages: builtClient(),
    limits: flags.maxRooms === undefined ? {} : { rooms: flags.maxRooms },
  });

  console.log(`p2d2 is at ${server.url}`);
  if (server.sharedUrl && server.sharedUrl !== server.url)
    console.log(`On other devices: ${server.sharedUrl}`);
  if (server.sharedUrl && process.stdout.isTTY)
    console.log(`\n${renderUnicodeCompact(server.sharedUrl, { border: 2 })}`);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close());
}

async function listen(options: Omit<ServerOptions, 'port'> & { port?: number }): Promise<RunningServer> {
  const { startServer } = await import('#server/server.ts');
  const { port = DEFAULT_PORT, host = 'this machine' } = options;
  try {
    return await startServer({ ...options, port });
  } catch (error) {
    const { code = '', syscall, message } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE' && options.port === undefined) return listen({ ...options, port: 0 });
    if (code === 'EADDRINUSE') throw new InputError(`Port ${port} is in use. Choose another with --port.`);
    if (code.startsWith('ERR_OSSL'))
      throw new InputError(`The TLS certificate or key cannot be used (${message}).`);
    if (syscall)
      throw new InputError(`Cannot listen on port ${port} of ${host} (${code}). Check --host and --port.`);
    throw error;
  }
}

function tlsOf({ tlsCert, tlsKey }: Flags): ServerOptions['tls'] {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined)
    throw new InputError('--tls-cert and --tls-key go together.');
  const [cert, key] = [tlsCert, tlsKey].map((path) => {
    try {
      return readFileSync(path);
    } catch (error) {
      throw explainFileError(path, error);
    }
  });
  return { cert, key };
}

/** This file is in cli/ in a checkout, and in dist/node/ in the package. */
function builtClient(): string {
  const folder = fileURLToPath(
    new URL(import.meta.url.endsWith('.ts') ? '../dist/client' : '../client', import.meta.url),
  );
  if (!existsSync(folder)) throw new InputError('The page is not built. Run `npm run build` first.');
  return folder;
}
