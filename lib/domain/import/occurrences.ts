const FIRST_SLOTS = 16;
/** A slot is the two halves of a 64-bit key, and its count. */
const WIDTH = 3;

/** Counts how often each digest has been seen. A `Map` would take five times the memory. */
export class Occurrences {
  private table = new Uint32Array(FIRST_SLOTS * WIDTH);
  private keys = 0;

  /** 1 the first time. @param digest at least 16 hexadecimal digits */
  count(digest: string): number {
    if (this.keys * 4 >= (this.table.length / WIDTH) * 3) this.grow();
    return this.add(parseInt(digest.slice(0, 8), 16), parseInt(digest.slice(8, 16), 16), 1);
  }

  clear(): void {
    if (this.table.length === FIRST_SLOTS * WIDTH) this.table.fill(0);
    else this.table = new Uint32Array(FIRST_SLOTS * WIDTH);
    this.keys = 0;
  }

  private add(high: number, low: number, times: number): number {
    const { table } = this;
    let at = (low % (table.length / WIDTH)) * WIDTH;
    while (table[at + 2] !== 0 && (table[at] !== high || table[at + 1] !== low)) {
      at = (at + WIDTH) % table.length;
    }
    const before = table[at + 2] ?? 0;
    if (before === 0) this.keys += 1;
    table[at] = high;
    table[at + 1] = low;
    return (table[at + 2] = before + times);
  }

  private grow(): void {
    const old = this.table;
    this.table = new Uint32Array(old.length * 2);
    this.keys = 0;
    for (let at = 0; at < old.length; at += WIDTH) {
      const times = old[at + 2];
      if (times) this.add(old[at] ?? 0, old[at + 1] ?? 0, times);
    }
  }
}
