import { buildPages, bundleCli, generateDatabaseClient } from './compile.mjs';
import { installPackages } from './install.mjs';

await installPackages();
await generateDatabaseClient();
await bundleCli();
await buildPages();
