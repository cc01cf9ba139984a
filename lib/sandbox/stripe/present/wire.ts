import type Stripe from 'stripe';

/** An SDK type as JSON. Fields that the simulator does not model are left out; none is made up. */
export type Wire<T> = T extends Stripe.Decimal
  ? string
  : T extends string | number | boolean | null | undefined
    ? T
    : T extends (infer Item)[]
      ? Wire<Item>[]
      : { [Key in keyof T]?: Wire<T[Key]> };

export const TEST_USD = { livemode: false, currency: 'usd' } as const;

export interface WireList<T> {
  object: 'list';
  data: T[];
  has_more: boolean;
  url: string;
}

export function listOf<T>(data: T[], url: string, hasMore = false): WireList<T> {
  return { object: 'list', data, has_more: hasMore, url };
}
