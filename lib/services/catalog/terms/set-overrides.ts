import { assertAllowance, assertFeatureValue } from '@/lib/domain/catalog/consistency';
import type { Catalog } from '@/lib/domain/catalog/types';
import { listChanges } from '@/lib/domain/changes';
import { parseOrThrow, invalidField } from '@/lib/domain/errors';
import {
  featureOverrideOf,
  overridesDocument,
  type AllowanceOverride,
  type FeatureOverride,
} from '@/lib/domain/overrides';
import {
  overridesSchema,
  termsOf,
  type Overrides,
  type Terms,
  type Lifetime,
} from '@/lib/domain/terms';
import type { Organization, Transaction } from '@/lib/infra/database/types';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { announceLimitsChanged } from '@/lib/services/accounts/notices/limits-changed';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { storeTerms } from './store-terms';

/** Changes one meter's override. A field that it leaves out follows the plan, so `{}` removes it. */
export function overrideAllowance(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  meterKey: string,
  change: (override: AllowanceOverride, terms: Terms) => AllowanceOverride,
): Promise<Terms> {
  return changeOverrides(ctx, actor, organizationId, (catalog, terms) => {
    const { allowances } = terms.overrides;
    const override = change(allowances[meterKey] ?? {}, terms);
    assertAllowance(catalog, `allowances.${meterKey}`, meterKey, override.policy);
    assertAhead(ctx, override);
    return { ...terms.overrides, allowances: { ...allowances, [meterKey]: override } };
  });
}

/** An override with no value is removed; null is an unlimited number. */
export function overrideFeature(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  featureKey: string,
  change: (override: FeatureOverride) => FeatureOverride,
): Promise<Terms> {
  return changeOverrides(ctx, actor, organizationId, (catalog, { overrides }) => {
    const { value, ...lifetime } = change(featureOverrideOf(overrides, featureKey));
    assertAhead(ctx, lifetime);
    const features = { ...overrides.features };
    if (value === undefined) {
      delete features[featureKey];
    } else {
      assertFeatureValue(catalog, `features.${featureKey}`, featureKey, value);
      features[featureKey] = value;
    }
    const feature_lifetimes = { ...overrides.feature_lifetimes, [featureKey]: lifetime };
    return { ...overrides, features, feature_lifetimes };
  });
}

function assertAhead(ctx: Context, { expires_at }: Lifetime): void {
  if (expires_at && new Date(expires_at) <= ctx.clock.now())
    throw invalidField('expires_at', 'must lie in the future');
}

function changeOverrides(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  change: (catalog: Catalog, terms: Terms) => Overrides,
): Promise<Terms> {
  return ctx.db.$transaction(async (tx) => {
    const organization = await lockOrganization(tx, organizationId);
    const catalog = await getCatalog(ctx, tx);
    const terms = termsOf(catalog, organization, ctx.clock.now());
    // Metering reads this back for every event, so nothing that it cannot parse may be stored.
    const overrides = parseOrThrow(overridesSchema, overridesDocument(change(catalog, terms)));
    await replaceOverrides(ctx, tx, actor, organization, terms.overrides, { ...terms, overrides });
    return { ...terms, overrides };
  });
}

/** Stores, audits and announces the terms' overrides, if they differ from the earlier ones. */
export async function replaceOverrides(
  ctx: Context,
  tx: Transaction,
  actor: Actor,
  organization: Organization,
  earlier: Overrides,
  terms: Terms,
): Promise<void> {
  const [before, after] = [overridesDocument(earlier), overridesDocument(terms.overrides)];
  if (listChanges(before, after).length === 0) return;
  const organizationId = organization.id;
  await storeTerms(tx, organization, terms, ctx.clock.now().getTime());
  await recordAudit(ctx, tx, { actor, organizationId, action: 'overrides.changed', before, after });
  await announceLimitsChanged(ctx, tx, organizationId, 'override');
}
