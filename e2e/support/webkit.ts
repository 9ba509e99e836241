// Debian's WebKit, which Playwright cannot drive, by WebDriver. Its automated sessions are private ones.
import { expect } from './fixtures.ts';
import { freePort, required, test as base } from './programs.ts';

interface WebKit {
  /** Loads the address afresh. */
  open(url: string): Promise<void>;
  evaluate(action: (...args) => unknown, ...args: unknown[]): Promise<unknown>;
  /** Waits until the page shows this. */
  shows(pattern: RegExp): Promise<void>;
  press(name: string): Promise<void>;
  drop(label: string, name: string, content: string): Promise<void>;
}

export const test = base.extend<{ webkit: WebKit }>({
  webkit: async ({ launch }, use) => {
    const [driver, xvfb, port] = [required('WebKitWebDriver'), required('Xvfb'), await freePort()];
    const screen = launch([xvfb, '-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '1280x900x24']);
    const [, display] = await screen.says(/^(\d+)$/m);
    // Without a locale, WebKit's navigator.language is no valid tag.
    const env = {
      DISPLAY: `:${display}`,
      LC_ALL: 'C',
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
      NO_AT_BRIDGE: '1',
    };
    launch([driver, `--port=${port}`, '--host=127.0.0.1'], env);

    const call = async (method: string, path: string, body?: object) => {
      const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
      const { value } = await response.json();
      if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
      return value;
    };
    // The driver does not say when it listens.
    await expect(() => call('GET', '/status')).toPass();
    const session = `/session/${(await call('POST', '/session', { capabilities: {} })).sessionId}`;
    await call('POST', `${session}/timeouts`, { implicit: 60_000 });
    const find = (value: string) => call('POST', `${session}/element`, { using: 'xpath', value });
    const evaluate = (action, ...args) =>
      call('POST', `${session}/execute/sync`, { script: `return (${action})(...arguments)`, args });

    await use({
      evaluate,
      async open(url) {
        // By a reload, since a page that is merely left is kept frozen, perhaps in the middle of a write to storage.
        if ((await call('GET', `${session}/url`)).startsWith('about:'))
          return call('POST', `${session}/url`, { url });
        await evaluate((address) => history.replaceState(null, '', address), url);
        await call('POST', `${session}/refresh`, {});
      },
      shows: (pattern) =>
        expect.poll(() => evaluate(() => document.body.innerText), { intervals: [200] }).toMatch(pattern),
      async press(name) {
        const control = await find(
          `//*[self::button or self::a][not(@disabled)][normalize-space()="${name}"]`,
        );
        await evaluate((element) => element.click(), control);
      },
      async drop(label, name, content) {
        const choose = (input, name, content) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([content], name));
          input.files = transfer.files;
          input.dispatchEvent(new Event('change', { bubbles: true }));
        };
        await evaluate(choose, await find(`//input[@aria-label="${label}"]`), name, content);
      },
    });
    await call('DELETE', session);
    // Given the time, it removes its socket.
    screen.child.kill();
    await screen.ended;
  },
});
