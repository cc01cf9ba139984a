import type { Transaction } from '@/lib/infra/database/types';
import { DERIVED_TABLES } from './ledger-totals';

const MAX_DIFFERENCES_PER_TABLE = 20;

/** Counter and rollup rows that are not what the ledger adds up to. */
export async function compareRollups(tx: Transaction, organizationId: string): Promise<string[]> {
  const differences: string[] = [];
  // Only our own constants are spliced into this SQL.
  for (const { table, keys, values, fromLedger } of DERIVED_TABLES) {
    const columns = [...keys, ...values].join();
    const valuesOf = (side: string, names = values): string =>
      names.map((name) => `${side}.${name}`).join();
    // Too long to read in a message.
    const shown = values.filter((name) => name !== 'stretches');
    const rows = await tx.$queryRawUnsafe<{ key: string; stored: string; expected: string }[]>(
      `SELECT concat_ws(' ', ${keys.map((key) => `nullif(${key}::text, '')`).join()}) AS key,
         concat_ws(', ', ${valuesOf('stored', shown)}) AS stored,
         concat_ws(', ', ${valuesOf('ledger', shown)}) AS expected
       FROM (SELECT ${columns} FROM ${table} WHERE organization_id = $1) stored
       FULL JOIN (${fromLedger}) ledger(${columns}) USING (${keys.join()})
       WHERE ROW(${valuesOf('stored')}) IS DISTINCT FROM ROW(${valuesOf('ledger')})
       ORDER BY 1 LIMIT ${MAX_DIFFERENCES_PER_TABLE}`,
      organizationId,
    );
    for (const { key, stored, expected } of rows) {
      differences.push(
        stored === expected
          ? `${table} ${key}: its split by terms is not what the ledger gives`
          : `${table} ${key}: holds ${stored || 'no row'}; ` +
              `the ledger gives ${expected || 'no row'} (${shown.join(', ')})`,
      );
    }
  }
  return differences;
}
