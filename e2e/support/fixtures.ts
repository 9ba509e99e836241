import { fileURLToPath } from 'node:url';
import { test as base, expect, type BrowserContext, type Page } from '@playwright/test';
import { startServer, type RunningServer, type ServerOptions } from '#server/server.ts';
import { CONTEXT } from './launch.ts';
import { installTap } from './tap.ts';

const pages = fileURLToPath(new URL('../../dist/client', import.meta.url));

interface Fixtures {
  /** Starts a server, on loopback unless told otherwise. */
  serve(options?: Partial<ServerOptions>): Promise<RunningServer>;
  server: RunningServer;
  /** Opens tabs, each in a browser context of its own. An uncaught error in any of them fails the test. */
  tabs(count: number, options?: object): Promise<Page[]>;
}

/** For the pages that this tab loads from now on. The names are those of `PAGE_TIMEOUTS`. */
export const setTimeouts = (page: Page, timeouts: object) =>
  page.addInitScript((p2d2Timeouts) => void Object.assign(window, { p2d2Timeouts }), timeouts);

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  serve: async ({}, use) => {
    const servers: RunningServer[] = [];
    await use(async (options) => {
      const server = await startServer({ host: '127.0.0.1', port: 0, pages, ...options });
      let closed;
      servers.push({ ...server, close: () => (closed ??= server.close()) });
      return servers.at(-1);
    });
    for (const server of servers) await server.close();
  },
  server: async ({ serve }, use) => use(await serve()),
  tabs: async ({ browser }, use) => {
    const contexts: BrowserContext[] = [];
    const errors: string[] = [];
    const open = async (options) => {
      const context = await browser.newContext({ ...CONTEXT, ...options });
      contexts.push(context);
      await context.addInitScript(installTap);
      context.on('weberror', (error) => errors.push(String(error.error().stack)));
      context.on(
        'console',
        (line) => /Content Security Policy/.test(line.text()) && errors.push(line.text()),
      );
      return context.newPage();
    };
    await use((count, options) => Promise.all(Array.from({ length: count }, () => open(options))));
    await Promise.all(contexts.map((context) => context.close()));
    expect(errors).toEqual([]);
  },
});

export { expect };
