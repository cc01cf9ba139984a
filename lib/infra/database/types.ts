import type { Prisma, PrismaClient } from './generated/client';

export type * from './generated/client';

export type Database = PrismaClient;
/** An open transaction, or the database itself where one statement is enough. */
export type Transaction = Prisma.TransactionClient;
export type Json = Prisma.InputJsonValue;
