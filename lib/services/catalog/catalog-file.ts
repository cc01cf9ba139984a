import { parseCatalog, toDocument } from '@/lib/domain/catalog/convert';
import type { Catalog } from '@/lib/domain/catalog/types';
import { parseJsonText } from '@/lib/domain/json-text';
import { decodeText } from '@/lib/infra/csv/decode-text';

/** @param name what an error calls the file */
export function parseCatalogFile(bytes: Uint8Array, name: string): Catalog {
  return parseCatalog(parseJsonText(decodeText(bytes), name));
}

export function formatCatalogFile(catalog: Catalog): string {
  return `${JSON.stringify(toDocument(catalog), null, 2)}\n`;
}
