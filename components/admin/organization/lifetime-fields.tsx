import type { ReactNode } from 'react';
import { Checkbox, TextField } from '@/components/ui/field';
import type { Draft } from '@/components/ui/use-draft';
import type { Fields } from '@/components/ui/use-edit';
import { FOLLOWS_PLAN } from '@/lib/domain/overrides';
import type { Lifetime } from '@/lib/domain/terms';
import { dayOf } from '@/lib/domain/time';

/** `expires_at` is the whole instant, so that one set through the API stays unless it is edited. */
type LifetimeValues = Required<Lifetime>;

export function lifetimeValues({
  keep_on_plan_change = false,
  expires_at = '',
}: Lifetime = {}): LifetimeValues {
  return { keep_on_plan_change, expires_at };
}

export function lifetimeFields({ keep_on_plan_change, expires_at }: LifetimeValues): Fields {
  return {
    keep_on_plan_change: keep_on_plan_change || FOLLOWS_PLAN,
    expires_at: expires_at || FOLLOWS_PLAN,
  };
}

/** How long an override lasts. */
export function LifetimeFields({
  draft,
}: {
  draft: Pick<Draft<LifetimeValues>, 'values' | 'set' | 'flag' | 'errorOf'>;
}): ReactNode {
  const { expires_at } = draft.values;
  return (
    <div className="grid gap-4 border-t pt-4 sm:grid-cols-2">
      <TextField
        type="date"
        max="9999-12-31"
        label="Ends on"
        hint="As that day begins, in UTC. Empty sets no date."
        value={expires_at && dayOf(new Date(expires_at))}
        error={draft.errorOf('expires_at')}
        onChange={({ target: { value } }) =>
          draft.set({ expires_at: value && `${value}T00:00:00Z` })
        }
      />
      <Checkbox
        className="sm:pt-8"
        label="Keep when the plan changes"
        hint="Otherwise a change of plan ends it."
        {...draft.flag('keep_on_plan_change')}
      />
    </div>
  );
}
