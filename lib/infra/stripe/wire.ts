/** The metadata keys by which we know our own objects at Stripe. */
export const TAGS = {
  organization: 'headroom_organization',
  plan: 'headroom_plan',
  statement: 'headroom_statement',
  span: 'headroom_span',
  interim: 'headroom_interim',
  line: 'headroom_line',
  portal: 'headroom_portal',
} as const;

export function toSeconds(instant: Date): number {
  return Math.floor(instant.getTime() / 1000);
}

export function fromSeconds(seconds: number): Date {
  return new Date(seconds * 1000);
}

export function fromOptionalSeconds(seconds: number | null | undefined): Date | null {
  return typeof seconds === 'number' ? fromSeconds(seconds) : null;
}

/** A reference is an id, or the object itself when it was expanded. */
export function idOf(reference: string | { id: string } | null | undefined): string | null {
  return typeof reference === 'string' ? reference : (reference?.id ?? null);
}

export function expanded<T extends object>(reference: string | T | null): T | undefined {
  return typeof reference === 'string' ? undefined : (reference ?? undefined);
}

export async function everyPage<T>(list: AsyncIterable<T>): Promise<T[]> {
  const items: T[] = [];
  for await (const item of list) items.push(item);
  return items;
}
