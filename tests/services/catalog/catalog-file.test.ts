import fs from 'node:fs';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { listChanges, sideOf } from '@/lib/domain/changes';
import { parseJsonText } from '@/lib/domain/json-text';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { PROJECT_ROOT } from '@/tests/support/postgres';
import { auditOf, CATALOG, edit, readCatalog, sentences } from '@/tests/support/admin';

const preset = (name) => fs.readFileSync(`${PROJECT_ROOT}/prisma/presets/${name}.json`, 'utf8');

describe('the catalog as a file', () => {
  const app = useApp();
  const diff = (file) => app.service.put(`${CATALOG}?dry_run=true`, file);
  const changed = preset('compute').replace('"Starter"', '"Débutant – €"').replace('900,', '1200,');

  test.each([
    ['UTF-8', Buffer.from(changed)],
    ['UTF-8 with a mark and CRLF', Buffer.from(`\ufeff${changed.replaceAll('\n', '\r\n')}`)],
    ['UTF-16 LE', iconv.encode(changed, 'utf-16le', { addBOM: true })],
    ['UTF-16 BE', iconv.encode(changed, 'utf-16be', { addBOM: true })],
    ['UTF-16 with no mark', iconv.encode(changed, 'utf-16le')],
  ])('saved as %s, it gives the same diff', async (_, file) => {
    expect(sentences((await diff(file)).body)).toEqual([
      'Débutant – € · Name: Starter → Débutant – €',
      'Débutant – € · Monthly price: $9.00 → $12.00',
    ]);
  });

  test.each([
    ['', 'catalog: is empty'],
    [iconv.encode('{\r\n"é": 1}', 'windows-1252'), 'line 2 has text that is not UTF-8'],
    ['{\r\n  "a": 1,\r\n}', 'at line 3, column 1: remove the comma before this }'],
    ['{\n  "a": [1,]\n}', 'at line 2, column 11: remove the comma before this ]'],
    ['{\n  // note\n}', 'at line 2, column 3: JSON has no comments'],
    ['{\n  "a": “b”}', 'at line 2, column 8: text must stand in plain double quotes'],
    ['{"a":\u00a01}', 'at line 1, column 6: unexpected character U+00A0'],
    ['{"a": True}', 'at line 1, column 7: unexpected T'],
    ['{"a": {', 'at line 1, column 8: it ends too early'],
    ['[]', 'catalog: Invalid input: expected object'],
    [preset('compute').replace('20000000', '"20M"'), 'plans.pro.allowances.fcu.limit: '],
    [preset('compute').replace('"trial_days"', '"trial"'), 'plans.starter.trial: Unrecognized key'],
    [preset('compute').replace('"key": "payg"', '"key": "free"'), 'the key "free" is used twice'],
    [preset('compute').replace('"Pro"', '"P\\u0000"'), 'plans.pro.name: must not contain a NUL'],
  ])('fault %# is refused with its place', async (file, message) => {
    const answer = await diff(file);
    expect(outcome(answer)).toBe('400 VALIDATION_FAILED');
    expect(answer.body.error.message).toContain(message);
  });

  test('a file from before another save is refused', async () => {
    const { version } = (await diff(changed)).body;
    await edit(app, 'POST', '/features', { key: 'new', name: 'New' });
    expect(outcome(await app.service.put(`${CATALOG}?version=${version}`, changed))).toBe(
      '409 EDIT_CONFLICT',
    );
  });
});

test('each preset applies over the last, reads back unchanged, and is audited as previewed', async () => {
  const app = await appForTest();
  for (const name of ['chat', 'pipeline', 'industrial', 'teams', 'compute']) {
    const { body } = await edit(app, 'PUT', '', preset(name));
    expect(body.saved).toBe(true);
    const [entry] = await auditOf(app, 'limit=1');
    expect(sentences(entry).sort()).toEqual(sentences(body).sort());

    const exported = await app.service.get(`${CATALOG}/export`);
    expect(exported.headers.get('content-disposition')).toContain('catalog.json');
    const { version, catalog } = await readCatalog(app);
    expect(exported.body).toEqual({
      ...catalog,
      exported_from: { version, checksum: expect.any(String) },
    });
    for (const file of [preset(name), exported.body]) {
      expect((await edit(app, 'PUT', '', file)).body).toMatchObject({ saved: false, changes: [] });
    }
  }
});

test('a stray character in any JSON is found on its line', () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.nat(), (value, pick) => {
      const lines = JSON.stringify(value, null, 1).split('\n');
      const line = pick % lines.length;
      const text = lines.with(line, `?${lines[line]}`).join('\n');
      expect(() => parseJsonText(text, 'file')).toThrow(`line ${line + 1}, column 1: unexpected ?`);
    }),
  );
});

test('what the audit log keeps of two values holds all their differences', () => {
  const key = fc.constantFrom('a', 'b', 'c.d', '__proto__');
  const leaves = fc.dictionary(key, fc.constantFrom(null, 0, 1, 'x', false, [1, 2]));
  const value = fc.dictionary(key, leaves);
  const asText = (changes) => changes.map((change) => JSON.stringify(change)).sort();
  fc.assert(
    fc.property(value, value, (before, after) => {
      const changes = listChanges(before, after);
      const kept = listChanges(sideOf(changes, 'before'), sideOf(changes, 'after'));
      expect(asText(kept)).toEqual(asText(changes));
    }),
  );
});
