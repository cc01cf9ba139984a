import { excerpt } from './csv/file-error';
import { invalidField } from './errors';

/** `JSON.parse`, with an error that names the line and column, and no name given twice. */
export function parseJsonText(text: string, name: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    if (text.trim() === '') throw invalidField(name, 'is empty');
    const offset = firstFault(text);
    const reason = `is not valid JSON at ${placeOf(text, offset)}: ${causeAt(text, offset)}`;
    throw invalidField(name, reason);
  }
  const repeat = findRepeatedName(text);
  if (!repeat) return value;
  const place = placeOf(text, repeat.offset);
  throw invalidField(name, `has "${excerpt(repeat.name)}" a second time at ${place}; remove one`);
}

function placeOf(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

/** `JSON.parse` keeps the last of two without a word, so an edited price could be lost. */
function findRepeatedName(json: string): { name: string; offset: number } | undefined {
  const open: Set<string>[] = [];
  for (const match of json.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    const [token, quoted = '', colon] = match;
    if (token === '{') open.push(new Set());
    if (token === '}') open.pop();
    if (!colon) continue;
    const name = JSON.parse(quoted) as string;
    if (open.at(-1)?.has(name)) return { name, offset: match.index };
    open.at(-1)?.add(name);
  }
  return undefined;
}

/** Node names no position for some faults, so find the longest start that could still go on. */
function firstFault(text: string): number {
  let [good, bad] = [0, text.length + 1];
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    if (couldContinue(text.slice(0, middle))) good = middle;
    else bad = middle;
  }
  return good;
}

function couldContinue(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /at position (\d+)(?: \(line \d+ column \d+\))?$/.exec(message)?.[1];
    return position ? Number(position) >= start.length : message.startsWith('Unexpected end');
  }
}

function causeAt(text: string, offset: number): string {
  const [found] = text.slice(offset, offset + 2);
  if (found === undefined) return 'it ends too early; a closing bracket or quote is missing';
  if (found === '/') return 'JSON has no comments';
  if (`'‘’“”`.includes(found)) return 'text must stand in plain double quotes (")';
  if ('}]'.includes(found) && text.slice(0, offset).trimEnd().endsWith(',')) {
    return `remove the comma before this ${found}`;
  }
  const code = found.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
  return `unexpected ${/[\s\p{C}]/u.test(found) ? `character U+${code}` : found}`;
}
