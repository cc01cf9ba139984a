import { columnKey } from '@/lib/domain/csv/column-key';
import { excerpt } from '@/lib/domain/csv/file-error';
import type { Layout, Row } from './layout';

const SAYS_WHAT_IS_COUNTED =
  /(units?|unitofmeasure|uom|sku|usagetype|(product|service)(name|code)?)$/;
const LISTED_VALUES = 8;

export interface MixedColumn {
  column: string;
  /** The first few. */
  values: string[];
}

/** Watches for quantities of several units or products that one meter would add up. */
export class MixedColumns {
  private readonly seen = new Map<number, Map<string, Set<string>>>();

  constructor(private readonly layout: Layout) {
    for (const at of layout.unread) {
      if (SAYS_WHAT_IS_COUNTED.test(columnKey(layout.names[at] ?? '')))
        this.seen.set(at, new Map());
    }
  }

  add({ cells }: Row, meterKey: string): void {
    for (const [at, byMeter] of this.seen) {
      const values = byMeter.get(meterKey) ?? new Set();
      if (values.size < LISTED_VALUES && cells[at]) byMeter.set(meterKey, values.add(cells[at]));
    }
  }

  find(): MixedColumn[] {
    return [...this.seen].flatMap(([at, byMeter]) => {
      const values = [...byMeter.values()].find(({ size }) => size > 1);
      const column = excerpt(this.layout.names[at] ?? '');
      return values ? { column, values: [...values].map(excerpt) } : [];
    });
  }
}
