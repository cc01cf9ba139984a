import fs from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from '@playwright/test';

const require = createRequire(import.meta.url);
const AXE = fs.readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8');

/** Runs every default axe rule on the page as it stands, in light and in dark. */
export async function expectAccessible(page) {
  await expect(page.getByRole('status', { name: 'Loading' })).toHaveCount(0);
  // Evaluated, since the content security policy would refuse a script tag.
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    const violations = await page.evaluate(async (everyRule) => {
      // A failure shows markup, not selectors, and no default rule needs the style sheets fetched.
      const options = {
        resultTypes: ['violations'],
        iframes: false,
        selectors: false,
        preload: { assets: ['media'] },
      };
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
