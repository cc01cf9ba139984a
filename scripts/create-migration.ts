// Writes the migration from what the committed ones build to what prisma/schema says.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { startEmbeddedPostgres } from '@/lib/infra/database/embedded';
import { migrate, readMigrations } from '@/lib/infra/database/migrate';
import { createLogger } from '@/lib/infra/log';
import { diffSchema } from './schema-diff';

const root = path.resolve(import.meta.dirname, '..');
const name = process.argv[2] ?? '';
if (!/^[a-z0-9_]+$/.test(name)) {
  console.error('Usage: npm run migration -- add_something');
  process.exit(1);
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-migration-'));
const postgres = await startEmbeddedPostgres({
  dataDir: scratch,
  postgresBin: process.env.HEADROOM_POSTGRES_BIN,
});
try {
  await migrate(postgres.url, readMigrations(root), createLogger('error'));
  const sql = await diffSchema(root, postgres.url);
  if (sql) {
    const stamp = new Date().toISOString().replace(/\D/g, '').slice(0, 14);
    const folder = path.join('prisma/migrations', `${stamp}_${name}`);
    fs.mkdirSync(path.join(root, folder));
    fs.writeFileSync(path.join(root, folder, 'migration.sql'), sql);
    console.log(`Wrote ${folder}. Read it: a renamed column shows as dropped and added.`);
  } else {
    console.log('The migrations already match the schema.');
  }
} finally {
  await postgres.stop();
  fs.rmSync(scratch, { recursive: true, force: true });
}
