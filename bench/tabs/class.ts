import type { Locator, Page } from '@playwright/test';
import { table } from '../markdown.ts';
import type { Section } from '../section.ts';
import { timed } from '../timing.ts';
import { withBrowser } from './room.ts';

const TABS = 20;
/** The presenter's, one that pauses, and one that closes. */
const FEWEST_TABS = 3;
/** The peers that "Try it now" adds in the presenter's page. */
const COMPANIONS = 4;
const LEAST_SCORE = 85;

/** In the page, since a run may be over before a click from outside arrives. */
const PAUSE_IN_ROUNDS = `new MutationObserver((_, observer) => {
  if (!document.querySelector('[role=status]').textContent.includes('Running rounds')) return;
  observer.disconnect();
  [...document.querySelectorAll('button')].find((button) => button.innerText === 'Pause').click();
}).observe(document.querySelector('.bar'), { subtree: true, childList: true, characterData: true })`;

const button = (page: Page, name: string): Locator => page.getByRole('button', { name, exact: true });

/** Throws if the run ends in another way first. */
async function untilStatus(page: Page, words: string): Promise<void> {
  const status = page.getByRole('status');
  await status.filter({ hasText: new RegExp(`${words}|Converged|The run (failed|ended)|stopped`) }).waitFor();
  const text = await status.innerText();
  if (!text.includes(words)) throw new Error(`A tab says "${text}" where "${words}" was due.`);
}

export const section: Section = {
  title: 'A class in the presenter view, with one tab pausing and one closing',
  async run({ only, print }) {
    const tabs = Number(/^(\d+)( tabs)?$/.exec(only ?? '')?.[1] ?? TABS);
    if (tabs < FEWEST_TABS) throw new Error(`A class needs at least ${FEWEST_TABS} tabs.`);
    const peers = tabs + COMPANIONS;
    await withBrowser(async (_, open) => {
      const host = await open();
      await button(host, 'Try it now').click();
      await untilStatus(host, `Converged among ${1 + COMPANIONS} peers`);
      await button(host, 'Presenter view').click();

      const students: Page[] = [];
      const gathering = await timed(async () => {
        while (students.length < tabs - 1) {
          const student = await open(host.url());
          await button(student, 'Take a share of the digits').click();
          await button(student, 'Ready').click();
          students.push(student);
        }
      });
      const [closing, ...staying] = students;
      await staying[0].evaluate(PAUSE_IN_ROUNDS);
      const starting = await timed(async () => {
        await button(host, `Start with ${peers} peers`).click();
        await button(host, 'Stop').waitFor();
        await untilStatus(host, 'Paused by');
      });
      const finishing = await timed(async () => {
        await closing.close();
        await button(host, 'Resume').click();
        for (const page of [host, ...staying]) await untilStatus(page, `Converged among ${peers - 1} peers`);
      });

      await button(host, `Start with ${peers - 1} peers`).waitFor();
      const board = host.getByRole('group', { name: 'What each peer reads right' });
      const scores = (await board.locator('td.all').allInnerTexts()).map((text) => parseInt(text));
      const lowest = Math.min(...scores);
      if (scores.length !== peers - 1 || !(lowest >= LEAST_SCORE))
        throw new Error(`The presenter view shows the scores ${scores.join(', ')}.`);
      print(
        table(
          [
            'Class',
            'Peers at the end',
            'Joining, s',
            'Start to pause, s',
            'Resume to model, s',
            'Lowest score, %',
          ],
          [[`${tabs} tabs`, scores.length, gathering.seconds, starting.seconds, finishing.seconds, lowest]],
        ),
      );
    });
  },
};
