// What a user does in a room, by the page's accessible names.
import { readFile } from 'node:fs/promises';
import { expect, type Page } from '@playwright/test';
import { L1 } from './data.ts';
import { holdFrom, release, untilHeld } from './tap.ts';

export const statusOf = (page: Page) => page.getByRole('status');
export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true });
export const field = (page: Page, name: string) => page.getByLabel(name, { exact: true });
export const unfold = (page: Page, title: string) => page.locator('summary', { hasText: title }).click();

/** Opens a step that has shrunk to a line. */
export const reopen = (page: Page, step: string) => button(page, `Details: ${step}`).click();

export async function createRoom(page: Page, url: string): Promise<string> {
  await page.goto(url);
  await button(page, 'Create room').click();
  await expect(statusOf(page)).toContainText('Waiting for your data');
  return page.url();
}

export async function load(page: Page, file) {
  await field(page, 'Data file').setInputFiles(file);
  await expect(page.locator('strong', { hasText: file.name })).toBeVisible();
}

export interface Choices {
  target?: string;
  loss?: string;
  l1?: number;
  /** Further selects, by label. "Advanced" is unfolded for them. */
  advanced?: Record<string, string>;
}

export async function setStudy(
  host: Page,
  { target = 'y', loss = 'logistic', l1 = L1, advanced }: Choices = {},
) {
  await field(host, 'Target').selectOption(target);
  await field(host, 'Loss').selectOption(loss);
  await field(host, 'L1 penalty').fill(String(l1));
  if (advanced) await unfold(host, 'Advanced');
  for (const [label, value] of Object.entries(advanced ?? {})) await field(host, label).selectOption(value);
}

/** Guests enter one after the other, so that the n-th tab is "Site n". */
export async function enter(guest: Page, link: string, file) {
  await guest.goto(link);
  await expect(field(guest, 'Your name in this room')).toHaveValue(/Site/);
  await load(guest, file);
}

export async function agree(guests: Page[], peers = guests.length + 1) {
  for (const guest of guests) {
    await expect(guest.getByRole('heading', { name: `${peers} peers in the room` })).toBeVisible();
    await button(guest, 'Ready').click();
  }
}

/** Their consent was for more peers than the run now has. */
export async function agreeToFewer(pages: Page[]) {
  await expectStatus(pages, 'fewer peers than you agreed to');
  for (const page of pages) await button(page, 'Ready').click();
}

/** Brings a room to where the host can press Start. Returns the invitation. */
export async function gather([host, ...guests]: Page[], url: string, files, choices?: Choices) {
  const link = await createRoom(host, url);
  await load(host, files[0]);
  await setStudy(host, choices);
  for (const [index, guest] of guests.entries()) await enter(guest, link, files[index + 1]);
  await agree(guests);
  return link;
}

export const start = (host: Page) => button(host, 'Start').click();

/** Starts a run, and pins it until `release(held)`: in its third round, or among the first Newton steps. */
export async function startAndHold(host: Page, held: Page, method = 'p2d2') {
  await (method === 'newton' ? holdFrom(held, 18, 'exchange') : holdFrom(held, 2, 'round'));
  await start(host);
  await untilHeld(held);
}

/** Starts a run of three, closes the last tab in its middle, and has the others go on. */
export async function startAndLoseThird(host: Page, second: Page, third: Page) {
  await startAndHold(host, second);
  await third.close();
  await expectStatus([host], 'Waiting for Site 3');
  await release(second);
  await button(host, 'Go on without Site 3').click();
  await agreeToFewer([host, second]);
}

/** Storage is written in the background, so a reload may come before it. */
export async function untilStored(page: Page, text: string) {
  const stored = async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await done(indexedDB.open('p2d2'));
    const entries = await done(database.transaction('entries').objectStore('entries').getAll());
    database.close();
    return JSON.stringify(entries);
  };
  await expect.poll(() => page.evaluate(stored)).toContain(text);
}

export async function downloaded(page: Page, name: string): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFile(await download.path(), 'utf8');
}

export async function modelsOf(pages: Page[], among = pages.length) {
  const models = [];
  for (const page of pages) {
    await expect(statusOf(page)).toContainText(new RegExp(`Converged.* among ${among} peers`));
    models.push(JSON.parse(await downloaded(page, 'Download model')));
  }
  return models;
}

export async function expectStatus(pages: Page[], text: string | RegExp) {
  for (const page of pages) await expect(statusOf(page)).toContainText(text);
}
