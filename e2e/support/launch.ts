import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** This machine's address in the private network namespace; absent where none could be made. */
export const LAN = process.env.P2D2_TEST_LAN;

export const LAUNCH = {
  executablePath: process.env.P2D2_CHROMIUM,
  args: [
    '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup',
    '--disable-quic',
    '--allow-loopback-in-peer-connection',
  ],
};

/** Without a namespace, Chromium offers its loopback address only to a page that may use the microphone. */
export const CONTEXT = { permissions: LAN ? [] : ['microphone'] };

export function programPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}
