import { generateDatabaseClient } from './compile.mjs';

await generateDatabaseClient();
