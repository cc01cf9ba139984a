// Checked by the compiler: the client imports nothing from the server, so only this ties them.
import { assertType } from 'vitest';
import type { z } from 'zod';
import type { newOrganizationSchema } from '@/lib/api/admin/organizations';
import type { budgetRequestSchema, budgetResponseSchema } from '@/lib/api/core/budget';
import type { entitlementsSchema } from '@/lib/api/core/entitlements';
import type * as holds from '@/lib/api/core/holds';
import type * as voids from '@/lib/api/core/voids';
import type * as metering from '@/lib/api/core/metering';
import type { organizationSchema } from '@/lib/api/core/organization';
import type { subscriptionSchema } from '@/lib/api/core/subscription';
import type * as client from '@/lib/client';
import type { Recorded, REFUSAL_STATUS } from '@/lib/client/types';
import type { WireVerdict } from '@/lib/client/verdicts';
import type { ERROR_CODES } from '@/lib/domain/error-codes';
import type { WebhookBody } from '@/lib/domain/webhooks/events';
import type { NoticeData } from '@/lib/services/accounts/notices/publish-notice';
import type { eventSchema } from '@/lib/services/metering/event-schema';

/** Each fits the other, and neither has a field, even an optional one, that the other lacks. */
type Same<A, B> = [A, B, keyof A, keyof B] extends [B, A, keyof B, keyof A] ? true : false;

/** Without the fields whose names come from the catalog. */
type Named<T> = {
  [Key in keyof T as Record<never, never> extends Record<Key, 1> ? never : Key]: T[Key];
};

/** What is sent once the client has filled in the id. */
type Sent<Request> = Omit<Request, 'id'> & { id: string };
type SentUsage = Sent<Omit<client.Usage, 'timestamp'>> & { timestamp?: string | null };
type Passed = Extract<keyof NoticeData, keyof client.WebhookData>;

type Checks = {
  usage: Same<SentUsage, z.input<typeof eventSchema>>;
  recorded: Same<Recorded, z.output<typeof metering.admittedSchema>>;
  verdict: Same<WireVerdict, z.output<typeof metering.batchResponseSchema>['results'][number]>;
  holdRequest: Same<Sent<client.HoldRequest>, z.input<typeof holds.holdRequestSchema>>;
  hold: Same<
    Omit<client.Hold, 'allowed' | 'reply_lost' | 'settle' | 'release'>,
    z.output<typeof holds.holdResponseSchema>
  >;
  settlement: Same<client.Settlement & client.Customer, z.input<typeof holds.settleRequestSchema>>;
  voidEvent: Same<client.VoidEventRequest, z.input<typeof voids.voidEventSchema>>;
  voidEvents: Same<client.VoidEventsRequest, z.input<typeof voids.voidEventsSchema>>;
  voided: Same<client.Voided, z.output<typeof voids.voidedSchema>>;
  budgetRequest: Same<client.BudgetRequest, z.input<typeof budgetRequestSchema>>;
  budget: Same<client.Budget, z.output<typeof budgetResponseSchema>>;
  entitlements: Same<client.Entitlements, z.output<typeof entitlementsSchema>>;
  subscription: Same<Named<client.Subscription>, Named<z.output<typeof subscriptionSchema>>>;
  newOrganization: Same<client.NewOrganization, z.input<typeof newOrganizationSchema>>;
  organization: Same<client.Organization, z.output<typeof organizationSchema>>;
  statuses: Same<
    typeof REFUSAL_STATUS,
    { [Code in client.RefusalCode]: (typeof ERROR_CODES)[Code][0] }
  >;
  webhook: Same<Omit<client.WebhookEvent, 'data'>, Omit<WebhookBody, 'data'>>;
  webhookData: Same<Pick<client.WebhookData, Passed>, Pick<NoticeData, Passed>>;
};

// A failure names the checks that do not hold.
declare const failing: {
  [Name in keyof Checks]: Checks[Name] extends true ? never : Name;
}[keyof Checks];
assertType<never>(failing);
