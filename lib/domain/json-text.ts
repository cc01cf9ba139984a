import { excerpt } from './csv/file-error';
import { invalidField } from './errors';

const TEXT_OR_NAME = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?/g;

/** `JSON.parse`, with an error that names the line and column, and no name with two values. */
export function parseJsonText(text: string, name: string): unknown {
  try {
    JSON.parse(text);
  } catch {
    if (text.trim() === '') throw invalidField(name, 'is empty');
    const offset = firstFault(text);
    const reason = `is not valid JSON at ${placeOf(text, offset)}: ${causeAt(text, offset)}`;
    throw invalidField(name, reason);
  }
  try {
    return parseWithoutLoss(text, name);
  } catch (error) {
    throw error instanceof RangeError ? invalidField(name, 'is nested too deeply') : error;
  }
}

/**
 * `JSON.parse` keeps the last of two values without a word, so an edited price could be lost.
 * With its offset put in front, each name is unique, and both values arrive.
 */
function parseWithoutLoss(json: string, fileName: string): unknown {
  const tagged = json.replace(TEXT_OR_NAME, (token, colon: string | undefined, offset: number) =>
    colon ? `"${offset} ${token.slice(1)}` : token,
  );
  return JSON.parse(tagged, (_, value: unknown) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    const members = new Map<string, unknown>();
    for (const [tag, member] of Object.entries(value)) {
      const name = tag.slice(tag.indexOf(' ') + 1);
      if (members.has(name) && JSON.stringify(members.get(name)) !== JSON.stringify(member)) {
        const place = placeOf(json, parseInt(tag));
        const reason = `has "${excerpt(name)}" a second time at ${place}, with another value; remove one`;
        throw invalidField(fileName, reason);
      }
      members.set(name, member);
    }
    return Object.fromEntries(members);
  });
}

function placeOf(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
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
