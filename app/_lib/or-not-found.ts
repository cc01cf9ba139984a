import { notFound } from 'next/navigation';
import { AppError } from '@/lib/domain/errors';

/** What a service cannot find is no page. */
export function orNotFound<Found>(lookup: Promise<Found>): Promise<Found> {
  return lookup.catch((error: unknown) => {
    if (error instanceof AppError && error.code === 'NOT_FOUND') notFound();
    throw error;
  });
}
