// Finds a Chromium for the browser tests and the benchmark, and keeps their traffic on this machine.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root } from './setup.mjs';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

// Chromium offers no candidate without a default route. An IPv6 address would arrive late, and abort requests.
const NETWORK = `
  ip link set lo up
  ip link add v0 type veth peer name v1
  for end in v0 v1; do ip link set $end addrgenmode none 2>/dev/null || true; ip link set $end up; done
  ip addr add 10.77.0.1/24 dev v0
  ip route add default dev v0
  until ip link show v0 | grep -q 'state UP'; do :; done
  P2D2_TEST_LAN=10.77.0.1 exec "$@"`;

const succeeds = (command, args, stdio = 'ignore') =>
  spawnSync(command, args, { cwd: root, stdio }).status === 0;

export async function installedChromium() {
  const { chromium } = await import('@playwright/test');
  const onPath = NAMES.flatMap((name) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
  );
  return [process.env.P2D2_CHROMIUM ?? '', ...onPath, ...USUAL_PLACES, chromium.executablePath()].find(
    existsSync,
  );
}

/** Returns its path, or nothing if none is installed and none can be. */
export async function ensureChromium() {
  const found = await installedChromium();
  if (found) return found;
  console.error('Installing Chromium…');
  const download = ['node_modules/@playwright/test/cli.js', 'install', '--no-shell', 'chromium'];
  if (!succeeds(process.execPath, download, 'inherit')) {
    // The recommended packages would add system services.
    const packages = '--no-install-recommends chromium chromium-headless-shell fonts-liberation iproute2';
    const apt = `apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y ${packages}`;
    const [command, ...args] = [...(process.getuid?.() === 0 ? [] : ['sudo']), 'sh', '-c', apt];
    succeeds(command, args, 'inherit');
  }
  return installedChromium();
}

/** Runs a Node script in a network namespace of its own, where one can be made. Returns its exit status. */
export function runIsolated(args, chromium) {
  const namespace = [process.getuid?.() === 0 ? '-n' : '-rn', 'sh', '-ec', NETWORK, 'sh'];
  const options = { cwd: root, stdio: 'inherit', env: { ...process.env, P2D2_CHROMIUM: chromium } };
  if (succeeds('unshare', [...namespace, 'true'])) {
    return spawnSync('unshare', [...namespace, process.execPath, ...args], options).status ?? 1;
  }
  console.error('No private network namespace can be made here, so the browsers connect on loopback.');
  return spawnSync(process.execPath, args, options).status ?? 1;
}
