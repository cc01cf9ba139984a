import { z } from 'zod';
import type { JsonSchema } from './types';

/** What travels on the wire is always a schema's input, before defaults and transforms. */
export function toJsonSchema(schema: z.core.$ZodType, side: 'request' | 'response'): JsonSchema {
  const { $schema, ...converted } = z.toJSONSchema(schema, {
    io: 'input',
    override({ zodSchema, jsonSchema }) {
      const { def } = zodSchema._zod;
      // Text that is trimmed or checked first has its bounds on the far side of the pipe.
      if (def.type === 'pipe' && def.out._zod.def.type === 'string') {
        Object.assign(jsonSchema, toJsonSchema(def.out, side));
      }
      if (jsonSchema.format) delete jsonSchema.pattern;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      // A response may gain fields, so no client should be generated to refuse them.
      if (side === 'response' && jsonSchema.additionalProperties === false) {
        delete jsonSchema.additionalProperties;
      }
    },
  });
  return converted;
}

/** Accepts anything and is documented as `schema`: for items that are checked one by one later. */
export function documentedAs(schema: z.ZodType): z.ZodUnknown {
  return z.unknown().meta(toJsonSchema(schema, 'request'));
}
