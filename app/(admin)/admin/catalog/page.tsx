import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { ApplyFileForm } from '@/components/admin/catalog/apply-file-form';
import { CATALOG_API } from '@/components/admin/paths';
import { Card } from '@/components/ui/card';
import { CodeBlock } from '@/components/ui/code-block';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'Catalog file' };

export default async function CatalogFilePage(): Promise<ReactNode> {
  const { version } = await getCatalog((await requireAdmin()).ctx);
  return (
    <>
      <PageHeader
        title="Catalog file"
        description="All plans, meters and features as one JSON file: to keep in version control, or to carry from staging to production."
      />
      <div className="grid gap-5 lg:grid-cols-2">
        <Card
          title="Export"
          description={`The catalog as it is now, at version ${version}. It holds no customer data and no Stripe ids.`}
        >
          <LinkButton href={`${CATALOG_API}/export`}>
            <Download /> Download catalog.json
          </LinkButton>
        </Card>
        <Card
          title="Apply"
          description="You see each difference, and whom it affects, before anything is saved. What others have changed since the file's export is kept, unless you choose to undo it."
        >
          <ApplyFileForm />
        </Card>
      </div>
      <Card title="From a terminal">
        <CodeBlock
          label="Commands"
          code={[
            'headroom catalog export catalog.json',
            'headroom catalog diff catalog.json',
            'headroom catalog apply catalog.json',
          ].join('\n')}
        />
      </Card>
    </>
  );
}
