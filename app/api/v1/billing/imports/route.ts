import { answerUpload, PROGRESS_NOTE } from '@/lib/api/core/import-upload';
import { CSV, importResponseSchema, presentImport } from '@/lib/api/core/imports';
import { defineRoute } from '@/lib/api/define-route';
import { importOptionsSchema } from '@/lib/domain/import/options';
import { importUsage } from '@/lib/services/metering/imports/import-usage';

const route = 'POST /api/v1/billing/imports';

export const POST = defineRoute({
  route,
  family: 'core',
  summary: 'Import usage from a CSV file',
  description:
    'Rows are metered in order, and the same file again adds nothing. ' +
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
