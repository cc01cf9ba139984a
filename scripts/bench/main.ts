import os from 'node:os';
import { Argument, Command } from 'commander';
import { benchAgainst } from './compare';
import { benchImportExport } from './import-export';
import { benchMonthClose } from './month-close';
import { benchScale } from './scale';
import { benchThroughput } from './throughput';
import { benchUpgrade } from './upgrade';
import { benchVoid } from './void';

const BENCHMARKS: Record<string, () => Promise<void>> = {
  throughput: benchThroughput,
  scale: benchScale,
  import: benchImportExport,
  close: benchMonthClose,
  void: benchVoid,
  upgrade: benchUpgrade,
};

const command = new Command('npm run bench --')
  .addArgument(new Argument('[benchmarks...]', 'all by default').choices(Object.keys(BENCHMARKS)))
  .option('--against <commit>', "compare metering's speed with another commit's, or a folder's")
  .parse();
const { args } = command;
const { against } = command.opts<{ against?: string }>();
const chosen = args.length > 0 || against ? args : Object.keys(BENCHMARKS);

Object.assign(process.env, { NODE_ENV: 'production' });
const memoryGb = Math.round(os.totalmem() / 2 ** 30);
console.log(
  `${os.availableParallelism()} × ${os.cpus()[0]?.model}, ${memoryGb} GB, Node ${process.version}\n`,
);
console.log('| Work | Measured | Result | Target | |\n| --- | --- | --- | --- | --- |');
if (against) await benchAgainst(against);
for (const name of chosen) await BENCHMARKS[name]?.();
// Next keeps handles open.
process.exit();
