import { expect } from '@playwright/test';
import axe from 'axe-core';

export const PHONE = { viewport: { width: 360, height: 740 } };

/** With every fold open: no violation, and no page wider than its screen. */
export async function expectUsable(page) {
  await page.evaluate(axe.source);
  const found = await page.evaluate(async () => {
    const drawn = () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    for (const step of document.querySelectorAll('button[aria-expanded=false]')) step.click();
    await drawn();
    for (const fold of document.querySelectorAll('details')) fold.open = true;
    await drawn();
    const { violations } = await window.axe.run({ resultTypes: ['violations'] });
    return {
      overflow: document.documentElement.scrollWidth - innerWidth,
      violations: violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    };
  });
  expect(found).toEqual({ overflow: 0, violations: [] });
}
