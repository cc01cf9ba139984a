import { z } from 'zod';
import { describeChange } from '@/lib/domain/audit/describe-change';
import type { Catalog } from '@/lib/domain/catalog/types';
import type { Change } from '@/lib/domain/changes';

const textSchema = z.object({
  subject: z.string(),
  before: z.string().nullable(),
  after: z.string().nullable(),
});

export const changeSchema = z.object({
  path: z.array(z.string()),
  before: z.unknown().optional().describe('Left out when nothing was there.'),
  after: z.unknown().optional().describe('Left out when it was removed.'),
  text: textSchema
    .extend({
      values: z.array(textSchema).optional().describe('Those of a new plan, meter or feature.'),
    })
    .describe('The same in plain words, for display. Its wording may change.'),
});

export function presentChange(catalog: Catalog, change: Change): z.infer<typeof changeSchema> {
  return { ...change, text: describeChange(catalog, change) };
}
