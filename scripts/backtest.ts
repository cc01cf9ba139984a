import path from 'node:path';
import { InvalidArgumentError, Option, program } from 'commander';
import { DATE_ORDERS } from '@/lib/domain/csv/dates';
import { excerpt } from '@/lib/domain/csv/file-error';
import { DECIMAL_MARKS } from '@/lib/domain/csv/numbers';
import { formatNumber } from '@/lib/domain/format';
import { readSeries, type ReadOptions } from './backtest/read-series';
import { addScores, ESTABLISHED, scoreSeries, type Score } from './backtest/score';
import { describeFileFaults } from '@/lib/cli/file-faults';

const HEADER = ['Series', 'Forecasts', 'Error', 'Straight line', 'Ratio', '80% range held'];

function describe(name: string, { forecasts, error, straightLineError, held }: Score): string[] {
  const percent = (total: number): string => `${((100 * total) / forecasts).toFixed(2)}%`;
  const ratio = straightLineError > 0 ? (error / straightLineError).toFixed(3) : '-';
  return [
    name,
    formatNumber(forecasts),
    percent(error),
    percent(straightLineError),
    ratio,
    percent(held),
  ];
}

function printTable(rows: string[][]): void {
  const widths = HEADER.map((_, column) =>
    rows.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), 0),
  );
  for (const row of rows) {
    const cells = row.map((cell, column) =>
      cell[column === 0 ? 'padEnd' : 'padStart'](widths[column] ?? 0),
    );
    console.log(cells.join('  '));
  }
}

function wholeDays(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number of days.');
  return Number(text);
}

async function backtest(file: string, options: ReadOptions & { history?: number }): Promise<void> {
  // npm runs scripts in the project's folder, and notes where it was called from.
  const all = await readSeries(path.resolve(process.env.INIT_CWD ?? '.', file), options);
  const tried = all.map((series) => ({
    name: excerpt(series.name),
    score: scoreSeries(series, options.history),
  }));
  const scored = tried.filter(({ score }) => score.forecasts > 0);
  if (scored.length === 0) {
    const { from, to, units } = ESTABLISHED;
    throw new Error(
      `No month can be forecast. It takes a whole calendar month with usage, and ${formatNumber(units)} units in the days ${from} to ${to} before it.`,
    );
  }
  const rows = scored.length > 1 ? scored.map(({ name, score }) => describe(name, score)) : [];
  printTable([HEADER, ...rows, describe('All', addScores(scored.map(({ score }) => score)))]);
  const leftOut = tried.filter(({ score }) => score.forecasts === 0);
  if (leftOut.length === 0) return;
  // By name, since a misspelling makes a series of its own and takes rows from the real one.
  const names = excerpt(leftOut.map(({ name }) => `"${name}"`).join(', '));
  console.log(`Left out: ${leftOut.length} series with too little usage to forecast: ${names}`);
}

await program
  .name('npm run backtest --')
  .description(
    'Measures the forecast against the straight line, as mean absolute percentage error.',
  )
  .argument('<file>', 'CSV of daily usage with the columns date, quantity and, optionally, series')
  .option('--history <days>', 'let each forecast see only this many days', wholeDays)
  .option('--encoding <name>', "the file's encoding, when it cannot be told")
  .addOption(new Option('--date-order <order>', 'how to read 03/04/2026').choices(DATE_ORDERS))
  .addOption(new Option('--decimal-mark <mark>', 'how to read 1.234').choices(DECIMAL_MARKS))
  .action(backtest)
  .parseAsync()
  .catch((error: Error) => program.error(describeFileFaults(error) ?? error.message));
