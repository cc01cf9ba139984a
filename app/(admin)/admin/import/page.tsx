import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { ImportForm } from '@/components/import/import-form';
import { PageHeader } from '@/components/ui/page-header';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'Import usage' };

export default async function ImportPage(): Promise<ReactNode> {
  const { ctx } = await requireAdmin();
  const meters = activeMeters(await getCatalog(ctx));
  return (
    <>
      <PageHeader
        title="Import usage"
        description="Bring in events from a CSV file with the columns id, timestamp, meter, operation, quantity and organization_id, in any order. Importing the same file again adds nothing."
      />
      <ImportForm meters={meters.map(({ key, name }) => ({ value: key, label: name }))} />
    </>
  );
}
