import { expect } from '@playwright/test';
import axe from 'axe-core';

/** Runs every default axe rule on the page as it stands, in light and in dark. */
export async function expectAccessible(page) {
  await expect(page.getByRole('status', { name: 'Loading' })).toHaveCount(0);
  // Evaluated, since the content security policy would refuse a script tag.
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    const violations = await page.evaluate(async (everyRule) => {
      const options = { resultTypes: ['violations'], iframes: false };
      // Only colours differ between the two schemes.
      if (!everyRule) options.runOnly = ['color-contrast', 'link-in-text-block'];
      const results = await window.axe.run(options);
      return results.violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
      );
    }, colorScheme === 'light');
    expect.soft(violations, `${page.url()} in ${colorScheme}`).toEqual([]);
  }
}
