// Runs before anything is installed: on a Node outside the range, npm silently leaves out the native bindings.
import { readFileSync } from 'fs';
import { nodeFault } from './node-range.mjs';

const { engines } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const fault = nodeFault(engines.node);
if (fault) {
  console.error(fault);
  process.exit(1);
}
