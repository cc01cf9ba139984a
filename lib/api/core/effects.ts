import { z } from 'zod';
import type { Explanation } from '@/lib/domain/billing/effects/explain-move';

export const explanationSchema = z.object({
  effects: z
    .array(
      z.object({
        type: z
          .string()
          .describe('Such as `cancellation_withdrawn` or `allowance_prorated`. More may be added.'),
        text: z.string().describe('A sentence to show before confirming.'),
        amount_cents: z.int().optional(),
        meter: z.string().optional(),
        limit: z.int().optional(),
      }),
    )
    .describe('What else confirming brings about.'),
  gains: z.array(z.string()),
  losses: z.array(z.string()),
});

export type ExplanationBody = z.infer<typeof explanationSchema>;

export function presentExplanation({ effects, gains, losses }: Explanation): ExplanationBody {
  return {
    effects: effects.map(({ type, text, amountCents, meterKey, limit }) => ({
      type,
      text,
      amount_cents: amountCents,
      meter: meterKey,
      limit,
    })),
    gains,
    losses,
  };
}
