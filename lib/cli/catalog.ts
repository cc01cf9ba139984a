import fs from 'node:fs';
import readline from 'node:readline/promises';
import { Command } from 'commander';
import { changeSentence, describeChange } from '@/lib/domain/audit/describe-change';
import { formatNumber } from '@/lib/domain/format';
import { formatCatalogFile } from '@/lib/services/catalog/catalog-file';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { readCatalogSource } from '@/lib/services/catalog/read-catalog-source';
import {
  previewCatalogEdit,
  saveCatalog,
  type EditResult,
} from '@/lib/services/operations/catalog-edits/save-catalog';
import { PROJECT_ROOT, withContext } from './support';

const SOURCE = "a JSON file's path, or a preset's name";
const MAX_ORGANIZATIONS_SHOWN = 20;

const exportCommand = new Command('export')
  .description('write the catalog as JSON')
  .argument('[file]', 'where to write it; standard output when left out')
  .action(async (file?: string) => {
    const text = formatCatalogFile(await withContext((ctx) => getCatalog(ctx)));
    if (file === undefined) process.stdout.write(text);
    else fs.writeFileSync(file, text);
  });

const diffCommand = new Command('diff')
  .description('show what applying a catalog would change, and whom it would affect')
  .argument('<source>', SOURCE)
  .action((source: string) => apply(source, async () => false));

const applyCommand = new Command('apply')
  .description('show the diff, then replace the catalog')
  .argument('<source>', SOURCE)
  .option('-y, --yes', 'apply without asking')
  .action((source: string, { yes }: { yes?: boolean }) =>
    apply(source, async () => yes ?? confirm()),
  );

export const catalogCommand = new Command('catalog')
  .description('export, compare or apply the catalog of plans, meters and features')
  .addCommand(exportCommand)
  .addCommand(diffCommand)
  .addCommand(applyCommand);

async function apply(source: string, approve: () => Promise<boolean>): Promise<void> {
  const catalog = readCatalogSource({ projectRoot: PROJECT_ROOT }, source);
  await withContext(async (ctx) => {
    const preview = await previewCatalogEdit(ctx, { edit: () => catalog });
    printPreview(preview);
    if (preview.changes.length === 0 || !(await approve())) return;
    // The previewed version, so that what is saved is what was shown.
    const request = { edit: () => catalog, version: preview.version };
    const { version } = await saveCatalog(ctx, { type: 'cli' }, request);
    console.log(`Applied. The catalog is at version ${version}.`);
  });
}

function printPreview({ catalog, changes, impact }: EditResult): void {
  if (changes.length === 0) console.log('Nothing differs from the stored catalog.');
  for (const change of changes) console.log(changeSentence(describeChange(catalog, change)));
  if (impact.organizations === 0) return;
  console.log(`\nOrganizations that would be over a limit: ${formatNumber(impact.organizations)}`);
  for (const row of impact.overLimit.slice(0, MAX_ORGANIZATIONS_SHOWN)) {
    // Quoted, so that a customer's name cannot send control codes to the terminal.
    const who = `${JSON.stringify(row.name)} (${row.organizationId})`;
    console.log(
      `  ${who}: ${row.meterKey} ${formatNumber(row.used)} of ${formatNumber(row.limit)}`,
    );
  }
  if (impact.overLimit.length > MAX_ORGANIZATIONS_SHOWN) console.log('  and more');
}

async function confirm(): Promise<boolean> {
  if (!process.stdin.isTTY) throw new Error('Nothing was applied. Add --yes to apply this diff.');
  const terminal = readline.createInterface({ input: process.stdin, output: process.stdout });
  const answer = await terminal.question('Apply these changes? [y/N] ');
  terminal.close();
  const approved = /^y(es)?$/i.test(answer.trim());
  if (!approved) console.log('Nothing was applied.');
  return approved;
}
