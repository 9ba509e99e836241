#!/usr/bin/env node
// The installed command. It only warns, since it needs none of the build tools that narrow the range.
import manifest from '../package.json' with { type: 'json' };
import { nodeFault } from './node-range.mjs';

const fault = nodeFault(manifest.engines.node);
if (fault) console.error(`warning: ${fault}`);
await import('../cli/main.ts');
