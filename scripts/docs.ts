import { readFileSync, writeFileSync } from 'node:fs';
import { withReleaseTables } from '#shared/analyses/manual.ts';

const page = new URL('../docs/messages.md', import.meta.url);
writeFileSync(page, withReleaseTables(readFileSync(page, 'utf8')));
