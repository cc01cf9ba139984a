import fs from 'node:fs';
import { Command, Option } from 'commander';
import { changeSentence, describeChange } from '@/lib/domain/audit/describe-change';
import { formatDate, formatNumber } from '@/lib/domain/format';
import { formatCatalogFile } from '@/lib/services/catalog/catalog-file';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { readCatalogSource } from '@/lib/services/catalog/read-catalog-source';
import { OVERWRITES, type Overwrite } from '@/lib/services/operations/catalog-edits/carry-over';
import {
  previewCatalogEdit,
  saveCatalog,
  type EditResult,
} from '@/lib/services/operations/catalog-edits/save-catalog';
import { confirm } from './confirm';
import { PROJECT_ROOT, withContext } from './support';

const SOURCE = "a JSON file's path, or a preset's name";
const MAX_ORGANIZATIONS_SHOWN = 20;

const CLI = { type: 'cli' } as const;

const overwriteOption = new Option(
  '--overwrite <which>',
  "which of the changes made since the file's export to undo",
).choices(OVERWRITES);

interface Options {
  overwrite?: Overwrite;
  yes?: boolean;
}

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
  .addOption(overwriteOption)
  .action((source: string, options: Options) => apply(source, options, async () => false));

const applyCommand = new Command('apply')
  .description('show the diff, then replace the catalog')
  .argument('<source>', SOURCE)
  .option('-y, --yes', 'apply without asking')
  .addOption(overwriteOption)
  .action((source: string, options: Options) =>
    apply(
      source,
      options,
      async () => options.yes ?? confirm('Apply these changes?', 'Nothing was applied.'),
    ),
  );

export const catalogCommand = new Command('catalog')
  .description('export, compare or apply the catalog of plans, meters and features')
  .addCommand(exportCommand)
  .addCommand(diffCommand)
  .addCommand(applyCommand);

async function apply(
  source: string,
  { overwrite }: Options,
  approve: () => Promise<boolean>,
): Promise<void> {
  const { origin, ...catalog } = readCatalogSource({ projectRoot: PROJECT_ROOT }, source);
  const request = { edit: () => catalog, basedOn: origin, overwrite };
  await withContext(async (ctx) => {
    const preview = await previewCatalogEdit(ctx, CLI, request);
    printChanges(preview);
    printOthers(preview);
    printImpact(preview);
    if (preview.changes.length === 0 || !(await approve())) return;
    // The previewed version, so that what is saved is what was shown.
    const { version } = await saveCatalog(ctx, CLI, { ...request, version: preview.version });
    console.log(`Applied. The catalog is at version ${version}.`);
  });
}

function printChanges({ catalog, changes, others, warnings }: EditResult): void {
  if (changes.length + others.length === 0) console.log('Nothing differs from the stored catalog.');
  for (const change of changes) {
    const described = describeChange(catalog, change);
    console.log(changeSentence(described));
    for (const value of described.values ?? []) console.log(`  ${changeSentence(value)}`);
  }
  for (const { message } of warnings) console.log(`Warning: ${message}`);
}

function printOthers({ catalog, others }: EditResult): void {
  if (others.length === 0) return;
  console.log('\nChanged since this file was exported:');
  for (const { by, at, conflict, yours, kept, ...change } of others) {
    const what = changeSentence(describeChange(catalog, change));
    const own = describeChange(catalog, { ...change, before: yours }).before ?? 'nothing';
    const who = `${JSON.stringify(by)}${at ? ` on ${formatDate(at)}` : ''}`;
    console.log(
      `  ${kept ? 'Kept' : 'Undone'}: ${what}, by ${who}${conflict ? `; the file has ${own}` : ''}`,
    );
  }
  if (others.some(({ kept }) => kept)) {
    console.log('To make the catalog equal the file, add --overwrite all.');
  }
}

function printImpact({ impact }: EditResult): void {
  if (impact.organizations === 0) return;
  const count = formatNumber(impact.organizations);
  console.log(`\nOrganizations that would be over a limit, at it, or refused: ${count}`);
  for (const row of impact.overLimit.slice(0, MAX_ORGANIZATIONS_SHOWN)) {
    // Quoted, so that a customer's name cannot send control codes to the terminal.
    const who = `${JSON.stringify(row.name)} (${row.organizationId})`;
    const room = row.closed ? 'lately, of what would be refused' : `of ${formatNumber(row.limit)}`;
    console.log(`  ${who}: ${row.meterKey} ${formatNumber(row.used)} ${room}`);
  }
  if (impact.overLimit.length > MAX_ORGANIZATIONS_SHOWN) console.log('  and more');
}
