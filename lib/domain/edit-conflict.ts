import { z } from 'zod';
import { describeField } from './audit/describe-change';
import { AppError, invalidField } from './errors';

/** A record's fields as the API spells them. */
export type FieldValues = Record<string, unknown>;

export const expectedSchema = z
  .record(z.string().max(100), z.union([z.string(), z.number(), z.boolean(), z.null()]))
  .optional()
  .describe(
    'The values that you last saw of the fields that you change. If one has changed since, the answer is 409 `EDIT_CONFLICT` and nothing is saved.',
  );

/**
 * Refuses an edit that would replace a value which its editor has not seen. Call it under the
 * record's lock.
 * @param stored empty when there is no record yet
 */
export function assertSeen(
  stored: FieldValues,
  edited: FieldValues,
  expected: FieldValues = {},
): void {
  const conflicts = Object.entries(expected).flatMap(([field, seen]) => {
    if (!Object.hasOwn(edited, field)) throw invalidField(`expected.${field}`, 'is no field here');
    const [theirs, yours] = [stored[field] ?? null, edited[field]];
    if (theirs === seen || theirs === yours) return [];
    const { subject, before, after } = describeField(field, theirs, yours);
    return { field, sentence: `${subject} is now ${before}, and yours is ${after}.` };
  });
  if (conflicts.length === 0) return;
  const sentences = conflicts.map(({ sentence }) => sentence).join(' ');
  const fields = conflicts.map(({ field }) => field);
  throw editConflict(`Someone else has changed this meanwhile. ${sentences}`, stored, fields);
}

export function editConflict(
  message: string,
  stored: FieldValues,
  fields: string[] = [],
): AppError {
  return new AppError('EDIT_CONFLICT', message, { details: { conflicts: fields, stored } });
}
