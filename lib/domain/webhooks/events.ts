/** What an endpoint can subscribe to, and when each is sent. */
export const WEBHOOK_EVENTS = {
  invoice_created: 'An invoice was issued.',
  invoice_paid: 'An invoice was paid.',
  invoice_failed: 'A payment failed.',
  budget_alert: 'Spend reached 50, 80 or 100% of the budget, or is forecast to.',
  quota_alert: 'A meter reached 75, 90 or 100% of its allowance, or is forecast to.',
  subscription_updated: "The subscription's plan, status or period changed.",
  usage_voided: 'Usage was voided, and its period priced again.',
  limits_changed: 'A limit, the budget or a suspension changed.',
} as const;

export type WebhookEventType = keyof typeof WEBHOOK_EVENTS;

export const WEBHOOK_EVENT_TYPES = Object.keys(WEBHOOK_EVENTS) as WebhookEventType[];

/** The JSON that an endpoint receives. */
export interface WebhookBody {
  /** Also the `webhook-id` header, and the same in every attempt. */
  id: string;
  type: WebhookEventType | 'test';
  timestamp: string;
  /** Null when the operator is told of something that concerns every organization. */
  organization_id: string | null;
  data: object;
}

/** For an endpoint that names none. A receiver that was written for these must get no new kind. */
export const DEFAULT_EVENT_TYPES = WEBHOOK_EVENT_TYPES.filter((type) => type !== 'usage_voided');
