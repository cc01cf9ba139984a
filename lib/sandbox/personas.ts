import { notFound } from '@/lib/domain/errors';
import type { Context } from '@/lib/services/context';
import { ensureOrganization } from '@/lib/services/accounts/organizations/ensure-organization';
import { issueSession } from './sessions';

export interface Persona {
  id: string;
  name: string;
  organizationName: string;
  story: string;
}

/** Every organization here is synthetic. */
export const PERSONAS = [
  {
    id: 'healthy',
    name: 'Healthy',
    organizationName: 'Steady Demo Co',
    story: 'Months of even usage on a paid plan, well inside its allowance.',
  },
  {
    id: 'nearing',
    name: 'About to pass its allowance',
    organizationName: 'Growing Demo Co',
    story: 'Usage has climbed for months, and the allowance is about to be too small.',
  },
  {
    id: 'capped',
    name: 'Stopped by its cap',
    organizationName: 'Capped Demo Co',
    story: 'A runaway job used all that it was allowed, and further usage is refused.',
  },
  {
    id: 'new',
    name: 'New and free',
    organizationName: 'Fresh Demo Co',
    story: 'Signed up days ago and has no card yet. Try the checkout.',
  },
  {
    id: 'trial',
    name: 'On trial',
    organizationName: 'Trial Demo Co',
    story: 'Outgrew the free plan, and is in the middle of a trial.',
  },
  {
    id: 'past_due',
    name: 'Past due',
    organizationName: 'Overdue Demo Co',
    story: 'Its card was declined at the last renewal. Service goes on while it is retried.',
  },
  {
    id: 'cancelling',
    name: 'Cancelling',
    organizationName: 'Leaving Demo Co',
    story: 'Has cancelled, and keeps its plan to the end of the period unless it resumes.',
  },
  {
    id: 'admin',
    name: 'System admin',
    organizationName: 'Operator Demo Co',
    story: 'Edits plans and meters, and sees every organization.',
  },
] as const satisfies Persona[];

export type PersonaId = (typeof PERSONAS)[number]['id'];

const WITHOUT_HISTORY: PersonaId[] = ['new', 'admin'];

export function organizationIdOf({ id }: Persona): string {
  return `org_demo_${id}`;
}

export function isAdminPersona({ id }: Persona): boolean {
  return id === 'admin';
}

/** Those that the seed has made, and two that need no history. */
export async function listPersonas({ db }: Context): Promise<Persona[]> {
  const seeded = await db.organization.findMany({
    where: { id: { in: PERSONAS.map(organizationIdOf) } },
    select: { id: true },
  });
  return PERSONAS.filter(
    (persona) =>
      WITHOUT_HISTORY.includes(persona.id) ||
      seeded.some(({ id }) => id === organizationIdOf(persona)),
  );
}

export async function signInAs(
  ctx: Context,
  personaId: string,
): Promise<{ token: string; organizationId: string; systemAdmin: boolean }> {
  const persona = (await listPersonas(ctx)).find(({ id }) => id === personaId);
  if (!persona) throw notFound('persona');
  const { id, name, organizationName } = persona;
  const [organizationId, systemAdmin] = [organizationIdOf(persona), isAdminPersona(persona)];
  await ensureOrganization(ctx, organizationId, organizationName);
  const token = await issueSession(ctx, {
    userId: `user_demo_${id}`,
    userName: name,
    organizationId,
    organizationName,
    role: 'account_admin',
    systemAdmin,
  });
  return { token, organizationId, systemAdmin };
}
