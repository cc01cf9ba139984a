import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { becomePersona, openOrganization } from './support/organization';
import { openPage } from './support/page';
import { expectPortalToRender, routesIn } from './support/routes';

const VISITS = [
  { group: '(public)', more: ['/no-such-page', '/docs/api/no-such-family'] },
  { group: '(portal)', persona: 'capped', more: ['/dashboard/usage?meter=messages'] },
  { group: '(admin)', persona: 'admin', more: ['/admin/organizations/org_demo_cancelling'] },
];

/** These lead elsewhere unless a purchase is under way. */
const CHECKOUT = /^\/checkout/;

const PHONES = [
  { width: 320, fontSize: '100%' },
  { width: 375, fontSize: '150%' },
];

async function expectFinished(page, url) {
  await page.setViewportSize({ width: 1440, height: 900 });
  await openPage(page, url);
  await expect(page.getByText(/did not load/)).toHaveCount(0);
  await expectAccessible(page);
  for (const { width, fontSize } of PHONES) {
    await page.setViewportSize({ width, height: 800 });
    await expect.soft
      .poll(() => page.evaluate(findOverflow, fontSize), { message: `${url} at ${width} px` })
      .toEqual([]);
  }
}

/** The page if it scrolls sideways, and each table that does, but for charts' and wide comparisons. */
function findOverflow(fontSize) {
  document.documentElement.style.fontSize = fontSize;
  const tables = [...document.querySelectorAll('table[class*=stacked-table]')];
  return [document.documentElement, ...tables.map((table) => table.parentElement)]
    .filter((box) => box.scrollWidth > box.clientWidth)
    .map((box) => box.ariaLabel ?? 'the page');
}

for (const { group, persona, more } of VISITS) {
  test(`every ${group} page passes axe in light and dark, and fits a phone`, async ({
    page,
    demo,
  }) => {
    test.slow();
    if (persona) await becomePersona(page, demo, persona);
    const links = [];
    for (const route of [...routesIn(group).filter((each) => !CHECKOUT.test(each)), ...more]) {
      const pattern = new RegExp(`^${route.replace(/\[\w+\]/, '[^/]+')}$`);
      const address = route.includes('[') ? links.find((link) => pattern.test(link)) : route;
      expect(address, `a link to ${route}`).toBeDefined();
      await expectFinished(page, demo.url + address);
      links.push(...(await page.locator('a').evaluateAll((all) => all.map((a) => a.pathname))));
    }
  });
}

test('checkout and its return pass axe in light and dark, and fit a phone', async ({
  page,
  demo,
}) => {
  await openOrganization(page, demo);
  for (const route of routesIn('(portal)').filter((each) => CHECKOUT.test(each))) {
    await expectFinished(page, `${demo.url}${route}?plan=pro`);
  }
});

test('the pages render for every persona', async ({ page, demo }) => {
  const { body } = await demo.anonymous.get('/api/sandbox/personas');
  expect(body.personas.length).toBeGreaterThan(4);
  for (const { id } of body.personas) {
    await expectPortalToRender(await becomePersona(page, demo, id));
  }
});
