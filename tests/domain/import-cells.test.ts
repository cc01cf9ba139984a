import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readInstant } from '@/lib/domain/csv/dates';
import { makeInert, restoreText } from '@/lib/domain/csv/inert-text';
import { readNumber } from '@/lib/domain/csv/numbers';
import { choose } from '@/lib/domain/csv/reading';

function settled(reading, convention?) {
  if (typeof reading === 'number') return reading;
  return 'reason' in reading ? 'unreadable' : (choose(reading, convention) ?? 'ambiguous');
}

describe('numbers', () => {
  it('are read in their usual spellings', () => {
    const spellings = {
      1234567: [
        '1,234,567',
        '1.234.567',
        '1 234 567',
        '1\u202f234\u00a0567',
        "1'234'567",
        '12,34,567',
      ],
      1234: [
        '+1234',
        '01234',
        '1234.0',
        '1234,00',
        '1,234.00',
        '1.234,00',
        '1.234E+03',
        '１２３４',
      ],
      100000: ['1e+05', '1E5', '1.00E+05'],
      '-5': ['-5', '−5', '(5)', '5-'],
      0.5: ['.5', '0,500'],
      ambiguous: ['1,234', '1.234', '1.000'],
      unreadable: ['', '.', '-', '1,23,4', '12 34', '0x10', '5k', '$5', '5%', 'NaN', '1.23E+08'],
    };
    for (const [meaning, cells] of Object.entries(spellings)) {
      for (const cell of cells) {
        expect(String(settled(readNumber(cell, 'point'))), cell).toBe(meaning);
      }
    }
  });

  it('come back from how any of eight locales writes them', () => {
    const marks = {
      'en-US': 'point',
      'en-IN': 'point',
      'de-CH': 'point',
      'ja-JP': 'point',
      'de-DE': 'comma',
      'fr-FR': 'comma',
      'sv-SE': 'comma',
      'pt-BR': 'comma',
    };
    const whole = fc.oneof(fc.integer({ min: -1e12, max: 1e12 }), fc.nat(1e6));
    const locales = fc.constantFrom(...Object.keys(marks));
    fc.assert(
      fc.property(whole, locales, fc.nat(3), (value, locale, minimumFractionDigits) => {
        const reading = readNumber(
          value.toLocaleString(locale, { minimumFractionDigits }),
          'point',
        );
        expect(settled(reading, marks[locale])).toBe(value);
        expect([value, 'ambiguous']).toContain(settled(reading));
      }),
      { numRuns: 500 },
    );
  });
});

describe('dates', () => {
  it('are read in their usual spellings', () => {
    const spellings = {
      '2026-04-23T00:00:00.000Z': [
        '2026-04-23',
        '2026/4/23',
        '20260423',
        '23/04/2026',
        '4/23/26',
        '23.04.2026',
        '23-Apr-26',
        'April 23rd, 2026',
        'Thursday, 23 April 2026',
        '2026年4月23日',
        '4/23/2026 12:00 AM',
      ],
      '2026-04-23T13:05:00.000Z': [
        '2026-04-23 13:05',
        '2026-04-23T15:05:00+02:00',
        '2026-04-23 08:05:00-05',
        '2026-04-23 18:35:00 +0530',
        '2026-04-23 13:05:00 UTC',
        '20260423T130500Z',
        '4/23/2026, 1:05:00\u202fPM',
        'Apr 23, 2026 at 1:05 p.m.',
        'Thu, 23 Apr 2026 13:05:00 GMT',
        'Thu Apr 23 2026 15:05:00 GMT+0200 (Central European Summer Time)',
        'Thu Apr 23 13:05:00 UTC 2026',
        '23/Apr/2026:13:05:00 +0000',
        '1776949500',
        '1776949500000',
        '1776949500000000',
      ],
      '2026-03-31T23:59:59.999Z': ['2026-03-31 23:59:59.9999999', '31.03.2026 23:59:59,9996'],
      '2026-04-04T00:00:00.000Z': ['04/04/2026'],
      ambiguous: ['03/04/2026', '3/4/26 10:00', '26-04-03'],
      unreadable: [
        '2026-02-29',
        '2026-04-23 24:30',
        '2026-04-23 13:00 PM',
        '13/13/2026',
        '2026-04',
        'Apr 23',
        '46135',
        '12',
        '2026-04-23 13:05 EST',
        '2026-04-23 13:05 +2500',
        '####',
        '0026-04-23',
      ],
    };
    for (const [meaning, cells] of Object.entries(spellings)) {
      for (const cell of cells) {
        const ms = settled(readInstant(cell));
        expect(typeof ms === 'number' ? new Date(ms).toISOString() : ms, cell).toBe(meaning);
      }
    }
  });

  it('come back from how a locale writes them, and are never misread without its order', () => {
    const orders = {
      'en-US': 'mdy',
      'en-GB': 'dmy',
      'de-DE': 'dmy',
      'fr-FR': 'dmy',
      'nl-NL': 'dmy',
      'sv-SE': 'ymd',
      'ja-JP': 'ymd',
    };
    const locales = fc.constantFrom(...Object.keys(orders));
    fc.assert(
      fc.property(fc.nat(4e9), locales, (seconds, locale) => {
        const ms = seconds * 1000;
        const reading = readInstant(new Date(ms).toLocaleString(locale, { timeZone: 'UTC' }));
        expect(settled(reading, orders[locale])).toBe(ms);
        expect([ms, 'ambiguous']).toContain(settled(reading));
      }),
      { numRuns: 500 },
    );
  });
});

it('any cell gets a reading or a reason', () => {
  const unit = fc.constantFrom(...'0123456789012 ,.:/-+eETZ()', 'Apr', 'pm', '2026');
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 24 }), (cell) => {
      expect(settled(readInstant(cell), 'dmy')).not.toBeNaN();
      expect(settled(readNumber(cell, 'point'), 'point')).not.toBeNaN();
    }),
    { numRuns: 2000 },
  );
});

it('no piece of inert text starts a formula, and the text comes back exactly', () => {
  const unit = fc.constantFrom(...`=+-@＝'" \t\r\n;,a`);
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      const inert = makeInert(text);
      for (const piece of inert.split(/[;\t\r\n]/)) expect(piece).not.toMatch(/^[ "]*[=+\-@＝]/);
      expect(restoreText(inert.trim())).toBe(text);
    }),
    { numRuns: 3000 },
  );
});
