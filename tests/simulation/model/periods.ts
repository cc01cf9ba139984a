import { anniversaryAfter } from './terms';

/** Calendar months count from a first of January. */
const CALENDAR = Date.UTC(2027, 0);

/** One customer's usage periods, laid end to end as the clock moves. */
export class Periods {
  all = [];
  anchor = null;

  constructor(now) {
    this.begin(CALENDAR);
    while (this.current.end <= now) this.roll();
  }

  get current() {
    return this.all.at(-1);
  }

  get oldestOpen() {
    return this.all.find(({ closed }) => !closed);
  }

  at(time) {
    return this.all.findLast(({ start }) => start <= time);
  }

  through(period) {
    return this.all.slice(0, this.all.indexOf(period) + 1);
  }

  roll() {
    this.begin(this.current.end);
  }

  /** Only a move between the two kinds cuts a period short. */
  countFrom(anchor, now) {
    if ((anchor === null) === (this.anchor === null)) return;
    this.anchor = anchor;
    this.current.end = now;
    this.roll();
  }

  private begin(start) {
    this.all.push({
      start,
      end: anniversaryAfter(start, this.anchor ?? CALENDAR),
      chargedMicros: { fcu: 0, llm_tokens: 0 },
      invoicedCents: 0,
      frozen: false,
      closed: false,
    });
  }
}
