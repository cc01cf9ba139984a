import { z } from 'zod';
import { limitSchema, offsetSchema } from '@/lib/api/params';

export const pageSchema = z.object({
  limit: limitSchema(25, 200),
  offset: offsetSchema,
});
