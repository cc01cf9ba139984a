import { PrismaPg } from '@prisma/adapter-pg';
import type { Logger } from '@/lib/infra/log';
import { PrismaClient } from './generated/client';
import { CONNECT_TIMEOUT_MS, createPool } from './pool';
import type { Database } from './types';

const TRANSACTION_TIMEOUT_MS = 30_000;

export function openDatabase(url: string, poolSize: number, log: Logger): Database {
  return new PrismaClient({
    adapter: new PrismaPg(createPool(url, poolSize, log), { disposeExternalPool: true }),
    // Any other format takes a stack trace for every query.
    errorFormat: 'minimal',
    transactionOptions: { maxWait: CONNECT_TIMEOUT_MS, timeout: TRANSACTION_TIMEOUT_MS },
  });
}
