import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { parseCatalog, toDocument } from '@/lib/domain/catalog/convert';
import type { Catalog } from '@/lib/domain/catalog/types';
import { isFields } from '@/lib/domain/changes';
import { invalidField, parseOrThrow } from '@/lib/domain/errors';
import { parseJsonText } from '@/lib/domain/json-text';
import { countLineBreaks, decodeText } from '@/lib/infra/csv/decode-text';
import { sha256 } from '@/lib/infra/secrets';
import type { VersionedCatalog } from './get-catalog';

const originSchema = z.object({
  exported_from: z.strictObject({ version: z.int32().min(1), checksum: z.string() }).optional(),
});

/** The version that a file was exported from. The checksum tells it from another installation's. */
export type Origin = NonNullable<z.infer<typeof originSchema>['exported_from']>;

export type CatalogFile = Catalog & { origin?: Origin };

/** @param name what an error calls the file */
export function parseCatalogFile(bytes: Uint8Array, name: string): CatalogFile {
  // JSON in UTF-16 or UTF-32 always has zero bytes. Any other code page could only be guessed.
  if (!isUtf8(bytes) && !bytes.includes(0)) {
    const [readable = ''] = new TextDecoder().decode(bytes).split('\ufffd');
    const line = countLineBreaks(readable) + 1;
    throw invalidField(name, `line ${line} has text that is not UTF-8; save the file as UTF-8`);
  }
  const json = parseJsonText(decodeText(bytes), name);
  if (!isFields(json)) return parseCatalog(json);
  const { exported_from, ...document } = json;
  const origin = parseOrThrow(originSchema, { exported_from }).exported_from;
  return { ...parseCatalog(document), ...(origin && { origin }) };
}

export function formatCatalogFile(catalog: VersionedCatalog): string {
  const exported_from = { version: catalog.version, checksum: checksumOf(catalog) };
  return `${JSON.stringify({ exported_from, ...toDocument(catalog) }, null, 2)}\n`;
}

/** Of a fixed few fields, so that a release which adds others still knows its files. */
export function checksumOf({ meters, features, plans }: Catalog): string {
  const outline = [
    [...meters, ...features].map(({ key, name }) => [key, name]),
    plans.map(({ key, name, monthlyPriceCents, annualPriceCents, allowances }) => [
      [key, name, monthlyPriceCents, annualPriceCents],
      meters.map((meter) => allowances[meter.key]?.limit),
    ]),
  ];
  return sha256(JSON.stringify(outline)).slice(0, 12);
}
