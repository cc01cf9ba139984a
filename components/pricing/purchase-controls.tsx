'use client';

import { useState, type ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import { TextField } from '@/components/ui/field';
import { Segmented } from '@/components/ui/segmented';
import { useUrlParam } from '@/components/ui/url-param';

/** The address can still name the plan of a dialog that was closed a moment ago. */
const CLOSES_DIALOG = ['plan'];

export function CycleSwitch({ cycle, saving }: { cycle: string; saving?: string }): ReactNode {
  const [shown, choose] = useUrlParam('cycle', cycle, CLOSES_DIALOG);
  const annual = <>Annual {saving && <Badge tone="success">{saving}</Badge>}</>;
  return (
    <Segmented
      label="Billing cycle"
      value={shown}
      onChange={choose}
      options={[
        { value: 'monthly', label: 'Monthly' },
        { value: 'annual', label: annual },
      ]}
    />
  );
}

export function SeatsField({ seats }: { seats: number }): ReactNode {
  const [, choose] = useUrlParam('seats', String(seats), CLOSES_DIALOG, 'replace');
  const [typed, setTyped] = useState<string>();
  return (
    <TextField
      label="Seats"
      type="number"
      min={1}
      className="flex w-32 items-baseline gap-2.5 [&>label]:shrink-0"
      value={typed ?? seats}
      onBlur={() => setTyped(undefined)}
      onChange={({ target }) => {
        setTyped(target.value);
        if (target.value && target.validity.valid) choose(target.value);
      }}
    />
  );
}
