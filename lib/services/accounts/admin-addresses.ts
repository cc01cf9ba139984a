import type { Context } from '@/lib/services/context';

const DEMO_ADDRESS = 'admin@example.com';

/** Where mail for the operator goes: the support address, and each system admin's that Clerk has told us. */
export async function listAdminAddresses({ db, config }: Context): Promise<string[]> {
  const admins = await db.clerkProfile.findMany({ where: { id: { in: config.adminUserIds } } });
  const addresses = [config.brand.supportEmail, ...admins.map(({ email }) => email)].flatMap(
    (address) => address || [],
  );
  const hasDemoInbox = config.authProvider === 'demo' && !config.smtpUrl;
  return addresses.length === 0 && hasDemoInbox ? [DEMO_ADDRESS] : addresses;
}
