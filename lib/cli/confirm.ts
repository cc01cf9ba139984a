import readline from 'node:readline/promises';

/** @param unchanged what to say when the answer is no, as "Nothing was applied." */
export async function confirm(question: string, unchanged: string): Promise<boolean> {
  if (!process.stdin.isTTY) throw new Error(`${unchanged} Add --yes to go ahead.`);
  const terminal = readline.createInterface({ input: process.stdin, output: process.stdout });
  const answer = await terminal.question(`${question} [y/N] `);
  terminal.close();
  const approved = /^y(es)?$/i.test(answer.trim());
  if (!approved) console.log(unchanged);
  return approved;
}
