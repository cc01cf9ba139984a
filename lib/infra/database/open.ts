import { PrismaPg } from '@prisma/adapter-pg';
import type { Config } from '@/lib/infra/config/config';
import type { Logger } from '@/lib/infra/log';
import { PrismaClient } from './generated/client';
import { CONNECT_TIMEOUT_MS, createPool } from './pool';
import type { Database } from './types';

export function openDatabase(
  url: string,
  { poolSize, timeoutMs }: Config['database'],
  log: Logger,
): Database {
  return new PrismaClient({
    adapter: new PrismaPg(createPool(url, poolSize, log, timeoutMs), { disposeExternalPool: true }),
    // Any other format takes a stack trace for every query.
    errorFormat: 'minimal',
    transactionOptions: { maxWait: CONNECT_TIMEOUT_MS, timeout: 2 * timeoutMs },
  });
}
