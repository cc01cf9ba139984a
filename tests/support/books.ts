import { expect } from 'vitest';
import { verify } from '@/lib/services/operations/verify/verify';

export async function expectSoundBooks({ ctx }) {
  const found = [];
  for await (const { differences } of verify(ctx)) found.push(...differences);
  expect(found).toEqual([]);
}
