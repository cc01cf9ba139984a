/** Socket errors; Prisma's connection, pool and transaction timeouts; Postgres's own classes. */
const TRANSIENT_CODE =
  /^(ECONN\w+|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|E\w+UNREACH|P10(01|02|08|17)|P20(24|28|34|37)|08...|53...|57...|55000|55P03|40001|40P01|25006|25P03)$/;
const TRANSIENT_KIND =
  /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections|TransactionWriteConflict)$/;
const TRANSIENT_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|connection error and is not queryable/;

/** Whether the database was away or too busy, so that the same work may succeed later. */
export function isTransientDatabaseError(error: unknown): boolean {
  return causesOf(error).some(
    ({ code, originalCode, kind, message }) =>
      TRANSIENT_CODE.test(String(originalCode ?? code)) ||
      TRANSIENT_KIND.test(String(kind)) ||
      TRANSIENT_MESSAGE.test(String(message)),
  );
}

/** Whether Postgres answers but can store nothing: it is full, broken, read-only or lacks a table. */
export function isStorageFailure(error: unknown): boolean {
  return hasState(error, /^(53...|58...|XX...|42...|25006)$/);
}

/** Whether Postgres objected to the values that it was given. */
export function isRejectedData(error: unknown): boolean {
  return hasState(error, /^(22|23|54)...$/);
}

function hasState(error: unknown, pattern: RegExp): boolean {
  return causesOf(error).some(({ code, originalCode }) =>
    pattern.test(String(originalCode ?? code)),
  );
}

function causesOf(error: unknown): Record<string, unknown>[] {
  if (typeof error !== 'object' || error === null) return [];
  const { cause, meta } = error as { cause?: unknown; meta?: { driverAdapterError?: unknown } };
  return [error as Record<string, unknown>, ...causesOf(cause ?? meta?.driverAdapterError)];
}
