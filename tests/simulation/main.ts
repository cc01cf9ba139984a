// The long simulation. It runs under vitest, which supplies the database and the route server.
import { Command, InvalidArgumentError } from 'commander';
import { startVitest } from 'vitest/node';

function count(text) {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Use a whole number from 1.');
  return Number(text);
}

const options = new Command('npm run simulate --')
  .description('check the product against an independent model, through random use')
  .option('--first-seed <number>', 'the same seed repeats the same run', count, 1)
  .option('--seeds <number>', 'how many seeds to run', count, 20)
  .option('--steps <number>', 'actions for each seed', count, 400)
  .parse()
  .opts();

const vitest = await startVitest('test', ['tests/simulation'], {
  run: true,
  reporters: ['verbose'],
  env: { HEADROOM_SIMULATION: JSON.stringify(options) },
});
await vitest.close();
