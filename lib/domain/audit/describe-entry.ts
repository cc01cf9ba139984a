import { sentenceCase } from './describe-change';

const ACTION_TITLES = new Map(
  Object.entries({
    'key.created': 'API key created',
    'key.revoked': 'API key revoked',
    'organization.changed': 'Organization details changed',
    'overrides.changed': 'Overrides changed',
    'sales.requested': 'Asked to talk to sales',
    'usage.voided': 'Usage voided',
    'webhook.created': 'Webhook endpoint added',
    'webhook.deleted': 'Webhook endpoint deleted',
  }),
);

/** The first words of the actions, for filtering. */
export const ORGANIZATION_TOPICS = {
  plan: 'Plan',
  subscription: 'Subscription',
  overrides: 'Overrides',
  suspension: 'Suspension',
  budget: 'Budget',
  key: 'API keys',
  webhook: 'Webhooks',
  month: 'Finalized months',
  import: 'Imports',
  usage: 'Voided usage',
  sales: 'Sales requests',
  organization: 'Organization',
};

export const INSTALLATION_TOPICS = { catalog: 'Catalog', job: 'Jobs' };

const ACTORS = new Map(
  Object.entries({
    admin: 'A system admin',
    service: "The operator's backend",
    stripe: 'Stripe',
    clerk: 'Clerk',
    cli: 'The command line',
    system: 'The system',
  }),
);

/** "budget.set" as "Budget set". */
export function actionTitle(action: string): string {
  return ACTION_TITLES.get(action) ?? sentenceCase(action);
}

export function actorTitle(entry: {
  actorType: string;
  actorId: string | null;
  actorName: string | null;
}): string {
  const { actorType, actorId, actorName } = entry;
  const name = actorName ?? actorId;
  if (name === null) return ACTORS.get(actorType) ?? sentenceCase(actorType);
  if (actorType === 'api_key') return `The API key “${name}”`;
  return actorType === 'admin' ? `${name} (admin)` : name;
}
