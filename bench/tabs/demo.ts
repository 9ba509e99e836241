import { table, verdict } from '../markdown.ts';
import type { Section } from '../section.ts';
import { withBrowser } from './room.ts';

const RUNS = 3;

/** Presses the button, and notes in the page when each thing first shows, in seconds. */
const WATCH = `new Promise((resolve) => {
  const signs = {
    graph: () => document.querySelector('[aria-label="The run"] .node'),
    digits: () => document.querySelector('[aria-label="Your digits"]'),
    round: () => document.querySelector('[aria-label="The message as it left"]'),
    model: () => document.querySelector('.bar.good'),
  };
  const [times, start] = [{}, performance.now()];
  new MutationObserver(() => {
    for (const [name, isThere] of Object.entries(signs))
      if (!times[name] && isThere()) times[name] = (performance.now() - start) / 1e3;
    if (times.model) resolve(times);
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ['class'] });
  [...document.querySelectorAll('button')].find((button) => button.innerText === 'Try it now').click();
})`;

type Times = Record<'graph' | 'digits' | 'round' | 'model', number>;

export const section: Section = {
  title: '"Try it now", from the click',
  async run({ print }) {
    const runs: Times[] = [];
    while (runs.length < RUNS) {
      await withBrowser(async (_, open) => {
        const page = await open();
        await page.getByRole('button', { name: 'Try it now' }).waitFor();
        runs.push(await page.evaluate<Times>(WATCH));
      });
    }
    print(
      table(
        ['First visit', 'Peers appear, s', 'Own digits and score, s', 'First round, s', 'Model, s'],
        runs.map(({ graph, digits, round, model }, run) => [`Run ${run + 1}`, graph, digits, round, model]),
      ),
    );
    print(
      verdict(
        'something moves within 3 seconds',
        runs.every(({ graph }) => graph <= 3),
      ),
    );
    print(
      verdict(
        'it ends within 30 seconds',
        runs.every(({ model }) => model <= 30),
      ),
    );
  },
};
