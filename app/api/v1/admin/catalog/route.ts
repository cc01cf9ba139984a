import { z } from 'zod';
import { answerEdit, CATALOG_EDIT } from '@/lib/api/admin/catalog';
import { defineRoute } from '@/lib/api/define-route';
import { readBytes } from '@/lib/api/read-input';
import { toDocument } from '@/lib/domain/catalog/convert';
import { parseCatalogFile } from '@/lib/services/catalog/catalog-file';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/catalog',
  family: 'admin',
  summary: 'Read the catalog and its version',
  access: 'admin',
  response: z.object({
    version: z.int(),
    catalog: z.record(z.string(), z.unknown()).describe('In the format of a catalog file.'),
  }),
  async handle({ ctx }) {
    const catalog = await getCatalog(ctx);
    return { version: catalog.version, catalog: toDocument(catalog) };
  },
});

export const PUT = defineRoute({
  ...CATALOG_EDIT,
  route: 'PUT /api/v1/admin/catalog',
  summary: 'Apply a catalog file',
  description:
    'The body is the file as it was saved. A dry run gives the diff. An exported file keeps what others have changed since its export, unless `overwrite` says otherwise.',
  rawBody: { contentType: 'application/json' },
  async handle(input) {
    const { origin, ...catalog } = parseCatalogFile(await readBytes(input.request), 'catalog');
    return answerEdit(input, () => catalog, origin);
  },
});
