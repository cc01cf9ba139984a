import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJsonText } from '@/lib/domain/json-text';

test.each([
  ['{"price": 900,\n "price": 0}', '"price" a second time at line 2, column 2'],
  ['{"a": {"fcu": {"limit": 1}, "fcu" : {}}}', '"fcu" a second time at line 1, column 29'],
  ['{"a": "}\\\\", "\\u0061": 2}', '"a" a second time'],
])('%j is refused for its repeated name', (text, message) => {
  expect(() => parseJsonText(text, 'file')).toThrow(message);
});

test('a repeat with the same value loses nothing, and is read', () => {
  expect(parseJsonText('{"a": {"b": [1]}, "c": 2, "a": {"b":[1]}}', 'file')).toEqual({
    a: { b: [1] },
    c: 2,
  });
});

test('endless nesting is refused by name', () => {
  const text = '['.repeat(100_000) + ']'.repeat(100_000);
  expect(() => parseJsonText(text, 'file')).toThrow('nested too deeply');
});

test('the same name in another object, or within text, is no repeat', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a{}":\\'), maxLength: 3 });
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(text, tie('value'), { maxKeys: 3 }),
    ),
  }));
  fc.assert(
    fc.property(value, (given) => {
      expect(parseJsonText(JSON.stringify(given), 'file')).toEqual(given);
    }),
  );
});
