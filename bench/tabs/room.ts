import { chromium, type Browser, type Page } from '@playwright/test';
import { CONTEXT, LAUNCH } from '#e2e/support/launch.ts';
import { cellText, type Table } from '#shared/data/table.ts';
import { studyJson } from '#shared/study/saved.ts';
import type { Study } from '#shared/study/study.ts';
import { Skipped } from '../section.ts';
import { withServer } from '../served.ts';
import { timed } from '../timing.ts';

const PATIENCE_MS = 900_000;

/** Playwright's own waiting searches the page again and again, with the processor that is being measured. */
const UNTIL_DONE = `new Promise((resolve, reject) => {
  const bar = document.querySelector('.bar');
  const look = () => (bar.matches('.good') ? resolve() : bar.matches('.bad') && reject(Error(bar.innerText)));
  new MutationObserver(look).observe(bar, { attributeFilter: ['class'] });
  look();
})`;

type Upload = Parameters<Page['setInputFiles']>[1];

const uploadOf = (name: string, text: string): Upload => ({
  name,
  mimeType: 'text/plain',
  buffer: Buffer.from(text),
});

export function csvOf({ columns, rows }: Table): Upload {
  const lines = Array.from({ length: rows }, (_, row) => columns.map((column) => cellText(column, row)));
  const names = columns.map(({ name }) => name);
  // Columns that are only numbered came without a header, and one would be read as a row.
  if (names.some((name, index) => name !== `${index + 1}`)) lines.unshift(names);
  return uploadOf('site.csv', lines.join('\n'));
}

/** A new server and a new browser. `open` makes a tab in a context of its own, by default on the home page. */
export function withBrowser<T>(
  work: (browser: Browser, open: (address?: string, script?: string) => Promise<Page>) => Promise<T>,
): Promise<T> {
  if (!LAUNCH.executablePath) throw new Skipped('it needs Chromium or Chrome.');
  return withServer(async (url) => {
    const browser = await chromium.launch(LAUNCH);
    const open = async (address = url, script = ''): Promise<Page> => {
      const page = await browser.newPage(CONTEXT);
      page.setDefaultTimeout(PATIENCE_MS);
      // tsx wraps named functions in a helper that a page lacks.
      await page.addInitScript(`globalThis.__name = (it) => it; ${script}`);
      await page.goto(address);
      return page;
    };
    return work(browser, open).finally(() => browser.close());
  });
}

/** A room of real tabs, driven as a user would. */
export class TabRoom {
  private constructor(
    readonly browser: Browser,
    readonly pages: Page[],
  ) {}

  /** @param script runs in each tab before the app */
  static async with<T>(tabs: number, work: (room: TabRoom) => Promise<T>, script = ''): Promise<T> {
    return withBrowser(async (browser, open) => {
      const pages: Page[] = [];
      while (pages.length < tabs) {
        const page = await open(pages[0]?.url(), script);
        if (pages.length === 0) await page.getByRole('button', { name: 'Create room' }).click();
        await page.getByText('Waiting for your data').waitFor();
        pages.push(page);
      }
      return work(new TabRoom(browser, pages));
    });
  }

  async load(files: Upload[]): Promise<void> {
    for (const [index, page] of this.pages.entries()) {
      await page.getByLabel('Data file').setInputFiles(files[index]);
      await page.getByText(/rows? × /).waitFor();
    }
    await this.pages[0].locator('summary', { hasText: 'Advanced' }).click();
  }

  /** The host opens the study, and the others agree to it. */
  async agreeOn(study: Study): Promise<void> {
    await this.agreeOnFile('Open a saved study', studyJson(study), `l1 = ${study.l1}`);
  }

  /** @param sign words that the guests see once they have this file's plan, and not the last */
  async agreeOnFile(control: string, json: string, sign: string): Promise<void> {
    const [host, ...guests] = this.pages;
    await host.getByLabel(control).setInputFiles(uploadOf('plan.json', json));
    for (const guest of guests) {
      await guest.getByText(sign).waitFor();
      await guest.getByRole('button', { name: 'Ready' }).click();
    }
    await host.locator('button:enabled', { hasText: /^\s*Start\s*$/ }).waitFor();
  }

  async press(name: string): Promise<void> {
    await this.pages[0].getByRole('button', { name, exact: true }).click();
  }

  /** Evaluates an expression in every tab. */
  inAll<T>(code: string): Promise<T[]> {
    return Promise.all(this.pages.map((page) => page.evaluate<T>(code)));
  }

  /** The processor time that all the browser's processes have taken so far. */
  async processorSeconds(): Promise<number> {
    const devtools = await this.browser.newBrowserCDPSession();
    const { processInfo } = await devtools.send('SystemInfo.getProcessInfo');
    await devtools.detach();
    return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  }

  /** Until every tab holds the model. */
  async finish(): Promise<void> {
    for (const page of this.pages) await page.evaluate(UNTIL_DONE);
  }

  /** From Start until every tab holds the model. */
  async run(): Promise<{ seconds: number; rounds: number }> {
    const { seconds } = await timed(async () => {
      await this.press('Start');
      await this.finish();
    });
    const round = await this.pages[0].locator('[aria-label="The run"] dd').first().innerText();
    return { seconds, rounds: Number(round.replaceAll(',', '')) };
  }
}
