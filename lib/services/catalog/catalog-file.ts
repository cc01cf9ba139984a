import { isUtf8 } from 'node:buffer';
import { parseCatalog, toDocument } from '@/lib/domain/catalog/convert';
import type { Catalog } from '@/lib/domain/catalog/types';
import { invalidField } from '@/lib/domain/errors';
import { parseJsonText } from '@/lib/domain/json-text';
import { countLineBreaks, decodeText } from '@/lib/infra/csv/decode-text';

/** @param name what an error calls the file */
export function parseCatalogFile(bytes: Uint8Array, name: string): Catalog {
  // JSON in UTF-16 or UTF-32 always has zero bytes. Any other code page could only be guessed.
  if (!isUtf8(bytes) && !bytes.includes(0)) {
    const [readable = ''] = new TextDecoder().decode(bytes).split('\ufffd');
    const line = countLineBreaks(readable) + 1;
    throw invalidField(name, `line ${line} has text that is not UTF-8; save the file as UTF-8`);
  }
  return parseCatalog(parseJsonText(decodeText(bytes), name));
}

export function formatCatalogFile(catalog: Catalog): string {
  return `${JSON.stringify(toDocument(catalog), null, 2)}\n`;
}
