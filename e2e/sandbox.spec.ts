import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { createOrganization } from './support/organization';
import { payWith } from './support/page';

const BILLING = '/api/v1/billing';

async function organization(server, plan?) {
  const { admin } = await createOrganization(server, { plan });
  return {
    admin,
    subscribe: (to) =>
      admin.post(`${BILLING}/subscribe`, { plan: to, email: 'billing@example.com' }),
    subscription: async () => (await admin.get(`${BILLING}/subscription`)).body,
  };
}

test('a hosted checkout outlives kill -9, and takes a card only once it passes', async ({
  page,
  serverInFolder,
}) => {
  const first = await serverInFolder();
  const org = await organization(first);
  await page.goto((await org.subscribe('pro')).body.checkout_url);
  await expect(page.getByText('Simulated Stripe.')).toBeVisible();
  await payWith(page, 'Declined card');
  await expect(page.getByRole('alert')).toContainText('Your card was declined.');
  await expectAccessible(page);

  first.child.kill('SIGKILL');
  await first.exited;
  await serverInFolder({ PORT: first.port });
  await payWith(page, 'Card that needs authentication');
  await page.getByRole('button', { name: 'Fail authentication' }).click();
  await expect(page.getByRole('alert')).toContainText('could not authenticate');
  expect((await org.subscription()).plan).toBe('free');

  await payWith(page, 'Card that needs authentication');
  await page.getByRole('button', { name: 'Complete authentication' }).click();
  await expect.poll(async () => (await org.subscription()).plan).toBe('pro');
  await page.goto('about:blank');
});

test('the portal changes the card and cancels; an invoice page pays for an upgrade', async ({
  page,
  demo,
}) => {
  const org = await organization(demo, 'pro');
  const { body } = await org.admin.post(`${BILLING}/portal`, { return_url: '/pricing' });
  await page.goto(body.url);
  await payWith(page, 'Declined card', /Save card/);
  await expect(page.getByRole('status')).toContainText('Visa ending in 0341');
  await page.getByRole('button', { name: 'Cancel subscription' }).click();
  await expect(page.getByRole('button', { name: 'Renew subscription' })).toBeVisible();
  await expectAccessible(page);
  expect(await org.subscription()).toMatchObject({
    status: 'cancelled',
    payment_method: { last4: '0341' },
  });

  await page.goto((await org.subscribe('scale')).body.error.details.payment_url);
  await expect(page.getByRole('status')).toHaveText('Not paid yet');
  await expectAccessible(page);
  await payWith(page, 'Good card');
  await expect(page.getByRole('status')).toContainText('Paid on');
  expect(await org.subscription()).toMatchObject({ plan: 'scale', status: 'active' });
});
