import { answerUpload, PROGRESS_NOTE } from '@/lib/api/core/import-upload';
import { CSV, presentPreview, previewResponseSchema } from '@/lib/api/core/imports';
import { defineRoute } from '@/lib/api/define-route';
import { importOptionsSchema } from '@/lib/domain/import/options';
import { previewImport } from '@/lib/services/metering/imports/preview-import';

const route = 'POST /api/v1/billing/imports/preview';

export const POST = defineRoute({
  route,
  family: 'core',
  summary: 'Check a CSV file without importing it',
  description: `Reads every row as an import would, and stores nothing. ${PROGRESS_NOTE}`,
  access: 'admin',
  query: importOptionsSchema,
  rawBody: CSV,
  response: previewResponseSchema,
  errors: ['IMPORT_INVALID', 'PAYLOAD_TOO_LARGE'],
  handle: (input) =>
    answerUpload(input, route, async (upload) =>
      presentPreview(await previewImport(input.ctx, upload)),
    ),
});
