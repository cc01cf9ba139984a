import { defineRoute } from '@/lib/api/define-route';
import {
  answerLimitQuestion,
  limitAnswerSchema,
  limitQuestionSchema,
} from '@/lib/api/reports/check-limit';

export const POST = defineRoute({
  route: 'POST /api/v1/subscription-policies/check-limit',
  family: 'reports',
  summary: 'Ask whether the plan allows an action',
  description: 'Stores and reserves nothing.',
  access: { role: 'viewer' },
  body: limitQuestionSchema,
  response: limitAnswerSchema,
  handle: ({ ctx, caller, organizationId, body }) =>
    answerLimitQuestion(ctx, { caller, organizationId }, body),
});
