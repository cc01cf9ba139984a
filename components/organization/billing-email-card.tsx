import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import { BillingEmailDialog } from './billing-email-dialog';

export function BillingEmailCard({ email }: { email: string | null }): ReactNode {
  return (
    <Card
      title="Billing email"
      description="Where usage alerts and payment notices go."
      action={<BillingEmailDialog email={email} />}
    >
      <p className="font-medium wrap-anywhere">{email ?? 'Not set'}</p>
    </Card>
  );
}
