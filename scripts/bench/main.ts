import os from 'node:os';
import { benchImportExport } from './import-export';
import { benchMonthClose } from './month-close';
import { benchScale } from './scale';
import { benchThroughput } from './throughput';

const BENCHMARKS: Record<string, () => Promise<void>> = {
  throughput: benchThroughput,
  scale: benchScale,
  import: benchImportExport,
  close: benchMonthClose,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (!chosen.every((name) => Object.hasOwn(BENCHMARKS, name))) {
  console.error(`Usage: npm run bench -- [${Object.keys(BENCHMARKS).join('] [')}]`);
  process.exit(1);
}

Object.assign(process.env, { NODE_ENV: 'production' });
const memoryGb = Math.round(os.totalmem() / 2 ** 30);
console.log(
  `${os.availableParallelism()} × ${os.cpus()[0]?.model}, ${memoryGb} GB, Node ${process.version}\n`,
);
console.log('| Work | Measured | Result | Target | |\n| --- | --- | --- | --- | --- |');
for (const name of chosen) await BENCHMARKS[name]?.();
// Next keeps handles open.
process.exit();
