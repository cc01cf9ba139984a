import { DAY_MS, HOUR_MS, MINUTE_MS } from '@/lib/domain/time';
import type { Choices, Reading, Unreadable } from './reading';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

const LONGEST_DATE = 100;
const ISO_IN_UTC = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d):(\d\d)(?:\.(\d+))?Z?)?$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[t ]?(\d\d)(\d\d)(\d\d)(?!\d)|$)/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const TIME =
  /(?:,? at |,? |t|(?<=\d{4}):)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\b\.?)?/;
const ZONE = /^(?:z|utc|gmt)?(?: ?([+-])(\d\d?)(?::?([0-5]\d))?)?(?: utc| \(.*\)|\[.*\])?$/;

const NOT_A_DATE = { reason: 'is not a date; write it as 2026-04-09T12:00:00Z' };
const NOT_REAL = { reason: 'is not a real date and time' };

/** Reads an instant, as epoch milliseconds. A time with no zone is UTC, and no time is midnight. */
export function readInstant(cell: string): Reading<DateOrder> {
  const iso = ISO_IN_UTC.exec(cell);
  if (iso) {
    const ms = startOfDay(iso[1], iso[2], iso[3]) + timeOfDay(iso.slice(4));
    return Number.isNaN(ms) ? NOT_REAL : ms;
  }
  if (cell.length > LONGEST_DATE) return NOT_A_DATE;
  const text = cell
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/[−–‑]/g, '-')
    .replace(WEEKDAY, '')
    .replace(COMPACT, (_, year, month, day, hour = '00', minute = '00', second = '00') =>
      [year, '-', month, '-', day, ' ', hour, ':', minute, ':', second].join(''),
    );
  return /^\d+([.,]\d+)?$/.test(text) ? readEpoch(text) : readDateAndTime(text);
}

/** Unix time. Its length tells the unit, since no usage is dated before 2001 or after 2286. */
function readEpoch(text: string): number | Unreadable {
  const [whole = '', fraction = ''] = text.split(/[.,]/);
  if ([10, 13, 16, 19].includes(whole.length)) {
    return Number((whole + fraction).padEnd(13, '0').slice(0, 13));
  }
  if (whole.length !== 5) return NOT_A_DATE;
  return { reason: "looks like a spreadsheet's day number; format the column as dates and save" };
}

function readDateAndTime(text: string): Reading<DateOrder> {
  const time = TIME.exec(text);
  if (!time) return readDate(text, 0);
  // C and the `date` command put the year last.
  const [, zoneText = '', year = ''] =
    /^(.*?)( \d{4})?$/.exec(text.slice(time.index + time[0].length)) ?? [];
  const zone = ZONE.exec(zoneText.trim());
  if (!zone) {
    if (!/^ ?[a-z][a-z/_]+$/.test(zoneText)) return NOT_A_DATE;
    return { reason: 'names its time zone; write the offset instead, as in -05:00' };
  }
  const [, sign, hours = 0, minutes = 0] = zone;
  if (Number(hours) > 14) return NOT_REAL;
  const offsetMs = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
  return readDate(text.slice(0, time.index) + year, timeOfDay(time.slice(1)) - offsetMs);
}

function readDate(text: string, timeMs: number): Reading<DateOrder> {
  const parts = text
    .replace(/(?<=\d)(st|nd|rd|th)\b( of)?/, '')
    .split(/[ ,./年月日-]+/)
    .filter(Boolean);
  const [first = '', second = '', third = ''] = parts;
  if (parts.length !== 3) return NOT_A_DATE;
  const at = (year: string, month: string, day: string): number =>
    startOfDay(year, month, day) + timeMs;
  const real = (ms: number): number | Unreadable => (Number.isNaN(ms) ? NOT_REAL : ms);
  if (first.length === 4 && /^\d+$/.test(first)) return real(at(first, second, third));
  if (/^\D/.test(first)) return real(at(third, first, second));
  if (/^\D/.test(second)) return real(at(third, second, first));

  const candidates = {
    dmy: at(third, second, first),
    mdy: at(third, first, second),
    // Year first is a rival only with dashes: 26-04-03. Spreadsheets write 4/3/26 with the year last.
    ymd: text.includes('-') ? at(first, second, third) : NaN,
  };
  const fitting = Object.entries(candidates).filter(([, ms]) => !Number.isNaN(ms));
  if (fitting.length === 0) return NOT_REAL;
  const choices: Choices<DateOrder>['choices'] = Object.fromEntries(fitting);
  return { choices, usual: text.includes('.') ? 'dmy' : undefined };
}

/** NaN for a day that does not exist. */
function startOfDay(yearText = '', monthText = '', dayText = ''): number {
  if (!/^(\d\d|[1-9]\d{3})$/.test(yearText) || !/^\d\d?$/.test(dayText)) return NaN;
  const century = yearText.length === 4 ? 0 : Number(yearText) < 70 ? 2000 : 1900;
  const year = century + Number(yearText);
  const month = /^\d\d?$/.test(monthText)
    ? Number(monthText) - 1
    : MONTHS.findIndex((name) => monthText.length >= 3 && name.startsWith(monthText));
  if (month < 0 || month > 11 || Number(dayText) === 0) return NaN;
  const start = Date.UTC(year, month) + (Number(dayText) - 1) * DAY_MS;
  return start < Date.UTC(year, month + 1) ? start : NaN;
}

/** NaN for a time that does not exist. Digits past the millisecond are cut, never rounded up. */
function timeOfDay([hours, minutes = '0', seconds = '0', fraction = '', half]: string[]): number {
  let hour = Number(hours ?? 0);
  if (hour > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return NaN;
  if (half) hour = (hour % 12) + (half === 'p' ? 12 : 0);
  const milliseconds = Number(fraction.slice(0, 3).padEnd(3, '0'));
  return hour * HOUR_MS + Number(minutes) * MINUTE_MS + Number(seconds) * 1000 + milliseconds;
}
