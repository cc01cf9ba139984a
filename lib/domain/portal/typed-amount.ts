/** A comma counts only between thousands: "17,99" may mean cents, and must not become $1,799. */
const DOLLARS = /^\$?\s*(\d{1,3}(?:,\d{3}){1,3}|\d{0,12})(?:\.(\d{0,2}))?$/;

/** Whole cents from dollars as a person types them. Null unless it is an amount above zero. */
export function readTypedCents(text: string): number | null {
  const [, dollars = '', cents = ''] = DOLLARS.exec(text.trim()) ?? [];
  return Number(dollars.replaceAll(',', '') + cents.padEnd(2, '0')) || null;
}
