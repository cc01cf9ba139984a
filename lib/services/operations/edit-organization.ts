import type { OperatorLimits } from '@/lib/domain/catalog/types';
import { assertSeen, type FieldValues } from '@/lib/domain/edit-conflict';
import { operatorLimitsDocument } from '@/lib/domain/operator-limits';
import { readTenure } from '@/lib/domain/tenure';
import type { Organization } from '@/lib/infra/database/types';
import type { Actor } from '@/lib/services/accounts/caller';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import {
  storeDetails,
  type Details,
} from '@/lib/services/accounts/organizations/update-organization';
import { setOperatorLimits } from '@/lib/services/catalog/terms/set-operator-limits';
import type { Context } from '@/lib/services/context';

/** What is left out stays as it is. */
interface OrganizationEdit {
  details: Details;
  limits: Partial<OperatorLimits>;
  expected?: FieldValues;
}

/** An admin's edit of an organization's details and its own spend limits: all of it, or none. */
export function editOrganization(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  { details, limits, expected }: OrganizationEdit,
): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    const before = await lockOrganization(tx, organizationId);
    await storeDetails(ctx, tx, actor, before, details);
    await setOperatorLimits(ctx, tx, actor, before, limits);
    assertSeen(fieldsOf(before), fieldsOf(await getOrganization(tx, organizationId)), expected);
  });
}

function fieldsOf({ name, billingEmail, tenure }: Organization): FieldValues {
  const limits = operatorLimitsDocument(readTenure(tenure).operatorLimits);
  return { name, billing_email: billingEmail, ...limits };
}
