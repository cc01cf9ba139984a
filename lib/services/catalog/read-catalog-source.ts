import fs from 'node:fs';
import path from 'node:path';
import { invalidField } from '@/lib/domain/errors';
import type { Context } from '@/lib/services/context';
import { parseCatalogFile, type CatalogFile } from './catalog-file';

/** Reads a preset by its name, or a JSON file by its path. */
export function readCatalogSource(ctx: Pick<Context, 'projectRoot'>, source: string): CatalogFile {
  const presets = listPresets(ctx);
  const file = presets.includes(source) ? path.join(presetFolder(ctx), `${source}.json`) : source;
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw invalidField('catalog', `"${source}" is no file, nor one of ${presets.join(', ')}`);
  }
  return parseCatalogFile(fs.readFileSync(file), source);
}

export function listPresets(ctx: Pick<Context, 'projectRoot'>): string[] {
  return fs.readdirSync(presetFolder(ctx)).map((name) => path.basename(name, '.json'));
}

function presetFolder({ projectRoot }: Pick<Context, 'projectRoot'>): string {
  return path.join(projectRoot, 'prisma/presets');
}
