import { defineRoute } from '@/lib/api/define-route';
import { formatCatalogFile } from '@/lib/services/catalog/catalog-file';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/catalog/export',
  family: 'admin',
  summary: 'Download the catalog as a file',
  access: 'admin',
  response: { contentType: 'application/json' },
  handle: async ({ ctx }) =>
    new Response(formatCatalogFile(await getCatalog(ctx)), {
      headers: {
        'content-type': 'application/json; charset=utf-8',
        'content-disposition': 'attachment; filename="catalog.json"',
      },
    }),
});
