import { z } from 'zod';
import { pageSchema } from '@/lib/api/admin/paging';
import { pastImportSchema, presentPastImport } from '@/lib/api/core/import-log';
import { answerUpload, PROGRESS_NOTE } from '@/lib/api/core/import-upload';
import { CSV, importResponseSchema, presentImport } from '@/lib/api/core/imports';
import { defineRoute } from '@/lib/api/define-route';
import { importOptionsSchema } from '@/lib/domain/import/options';
import { listImports } from '@/lib/services/metering/imports/import-log';
import { importUsage } from '@/lib/services/metering/imports/import-usage';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/imports',
  family: 'core',
  summary: 'List past imports, newest first',
  access: 'admin',
  query: pageSchema,
  response: z.object({ total: z.int(), imports: z.array(pastImportSchema) }),
  async handle({ ctx, query }) {
    const { total, imports } = await listImports(ctx, query);
    return { total, imports: imports.map(presentPastImport) };
  },
});

const route = 'POST /api/v1/billing/imports';

export const POST = defineRoute({
  route,
  family: 'core',
  summary: 'Import usage from a CSV file',
  description:
    'Rows are metered in order, and a row that was imported before adds nothing. ' +
    `If any row is malformed, nothing is stored. ${PROGRESS_NOTE}`,
  access: 'admin',
  query: importOptionsSchema,
  rawBody: CSV,
  response: importResponseSchema,
  errors: ['IMPORT_INVALID', 'PAYLOAD_TOO_LARGE'],
  handle: (input) =>
    answerUpload(input, route, async (upload) =>
      presentImport(await importUsage(input.ctx, input.caller, upload)),
    ),
});
