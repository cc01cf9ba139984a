/** What a cell means under each convention that can read it. */
export interface Choices<Convention extends string> {
  choices: Partial<Record<Convention, number>>;
  /** How such a cell is commonly meant, when nothing in the file says otherwise. */
  usual?: Convention;
}

export interface Unreadable {
  /** Continues a sentence that starts with the value. */
  reason: string;
}

export type Reading<Convention extends string> = number | Choices<Convention> | Unreadable;

/** Undefined when the cell does not fit the convention, or there is none and the choices differ. */
export function choose<Convention extends string>(
  { choices }: Choices<Convention>,
  convention: Convention | undefined,
): number | undefined {
  if (convention) return choices[convention];
  const [only, ...others] = new Set<number | undefined>(Object.values(choices));
  return others.length === 0 ? only : undefined;
}

/** Works out a file's convention from its cells: 25/04/2026 shows how to read 03/04/2026. */
export class Evidence<Convention extends string> {
  private possible: Convention[] | undefined;
  private readonly usual = new Set<Convention | undefined>();

  add(reading: Reading<Convention>): void {
    if (typeof reading === 'number' || 'reason' in reading) return;
    const fitting = Object.keys(reading.choices) as Convention[];
    this.possible = (this.possible ?? fitting).filter((convention) => fitting.includes(convention));
    if (choose(reading, undefined) === undefined) this.usual.add(reading.usual);
  }

  /** Undefined when the cells contradict each other, or leave it open. */
  get convention(): Convention | undefined {
    const possible = this.possible ?? [];
    if (possible.length === 1) return possible[0];
    return possible.find((convention) => this.usual.size === 1 && this.usual.has(convention));
  }
}
