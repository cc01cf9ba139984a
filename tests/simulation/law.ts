// What must hold whatever the rules are. The figures are the product's and Stripe's: the model gives
// only what was served, and under which plan and cap. So a rule that both have wrong still shows.
import { expect } from 'vitest';
import { readUnbilled } from '@/lib/services/billing/statements/read-unbilled';
import { readPeriodCharges } from '@/lib/services/metering/ledger/read-charges';
import { readStoredPeriods } from '@/lib/services/metering/periods/read-periods';
import { includedIn } from './model/allowance';
import {
  anniversaryAfter,
  BILLED,
  DAY,
  iso,
  MICROS_PER_CENT,
  MICROS_PER_UNIT,
  PLANS,
  sum,
} from './model/terms';

const unitsIn = (events) => sum(events, ({ units }) => units);
const spanOf = ({ start, end }) => `${iso(start)} to ${iso(end)}`;

export class Auditor {
  /** Each period's totals at the last audit, and how many events there had been. */
  private last = { totals: new Map(), events: 0 };

  constructor(world, customer) {
    Object.assign(this, { world, customer, model: customer.model });
  }

  /** @param atStripe all of the customer's invoices there */
  async audit(atStripe) {
    const { ctx } = this.world.app;
    const [stored, charges, unbilled] = await Promise.all([
      readStoredPeriods(ctx.db, this.customer.id),
      readPeriodCharges(ctx.db, this.customer.id),
      readUnbilled(ctx, this.customer.id),
    ]);
    const { events } = this.model.usage;
    const fresh = events.slice(this.last.events);
    const used = this.model.periods.all.filter((period) =>
      events.some((event) => event.period === period),
    );
    const booked = stored.filter(({ id }) => charges.some(({ periodId }) => periodId === id));
    expect(booked.map(spanOf), 'the periods that have usage').toEqual(used.map(spanOf));
    for (const [index, period] of used.entries()) {
      const books = BILLED.map((meter) => {
        const own = charges.filter(
          (row) => row.periodId === booked[index].id && row.meterKey === meter,
        );
        const [units, billed, nanos] = ['units', 'billedUnits', 'chargeNanos'].map((field) =>
          sum(own, (row) => Number(row[field])),
        );
        return { meter, period, units, billed, micros: nanos / 1000 };
      });
      for (const book of books) this.everyUnitIsAccountedFor(book);
      this.ceilingsHold(
        period,
        books,
        fresh.filter((event) => event.period === period),
      );
      if (this.world.setup === 'subscription')
        for (const book of books) this.timingGainsLittle(book);
    }
    this.last.events = events.length;

    const usageInvoices = atStripe.filter(({ billing_reason }) => billing_reason === 'manual');
    expect(
      sum(usageInvoices, ({ total }) => total) + unbilled.totalCents,
      'usage is invoiced once, or waits to be',
    ).toBe(this.model.statements.owedCents());
  }

  private servedIn({ meter, period }) {
    return this.model.usage.standing.filter(
      (event) => event.period === period && event.meter === meter,
    );
  }

  /** Each set of terms that held in the period, with the time for which it did or is paid to. */
  private termsIn(period) {
    const { all } = this.model.history;
    // Terms that lasted no time can still have been used.
    const events = this.model.usage.events.filter(
      (event) => event.period === period && !event.handedOn,
    );
    const used = new Set(events.map(({ terms }) => terms.number));
    return all
      .map((terms, index) => ({
        ...terms,
        from: Math.max(terms.since, period.start),
        to: Math.min(all[index + 1]?.since ?? terms.fee?.end ?? Infinity, period.end),
      }))
      .filter(({ from, to, number }) => from < to || used.has(number));
  }

  /** A period grants its largest allowance, and one more for a lower plan that begins in it. */
  private everyUnitIsAccountedFor(book) {
    const { meter, period, units, billed, micros } = book;
    const where = `${meter} from ${iso(period.start)}`;
    const served = this.servedIn(book);
    expect(units, `${where}: every unit served is counted`).toBe(unitsIn(served));
    expect(micros, `${where}: only billed units are charged`).toBeLessThanOrEqual(
      billed * MICROS_PER_UNIT[meter],
    );

    const terms = this.termsIn(period);
    const limitOf = ({ plan }) => PLANS[plan][meter];
    const lowerings = new Set(
      terms.map(({ lowered }) => lowered).filter((one) => one?.at >= period.start),
    );
    const allowances = Math.max(0, ...terms.map(limitOf)) + sum([...lowerings], limitOf);
    expect(units - billed, `${where}: an allowance covers what is not billed`).toBeLessThanOrEqual(
      allowances + unitsIn(served.filter(isGift)),
    );
  }

  /** Charges rise only within a ceiling, and waivers only where one stopped usage that had to be taken. */
  private ceilingsHold(period, books, fresh) {
    const where = `the period from ${iso(period.start)}`;
    const charged = sum(books, ({ micros }) => micros);
    const waived = sum(books, ({ meter, billed }) => billed * MICROS_PER_UNIT[meter]) - charged;
    const before = this.last.totals.get(period) ?? { charged: 0, waived: 0 };
    this.last.totals.set(period, { charged, waived });
    const ceilings = fresh.map(({ ceilingCents }) => ceilingCents * MICROS_PER_CENT);
    expect(charged, `${where} stays under its cap`).toBeLessThanOrEqual(
      Math.max(before.charged, ...ceilings),
    );
    if (fresh.some(({ mayWaive, ceilingCents }) => mayWaive && ceilingCents < Infinity)) return;
    expect(waived, `${where} waives only what the rules do`).toBeLessThanOrEqual(before.waived);
  }

  /**
   * A fee buys its plan's allowance by the hour. Beyond that, a period may give a day's share for
   * each change of plan or standing. What a hold had waived counts as gained.
   */
  private timingGainsLittle(book) {
    const { meter, period, units, billed } = book;
    const terms = this.termsIn(period).filter(({ fee }) => fee);
    const served = this.servedIn(book);
    const onTheHouse = served.filter(
      (event) =>
        isGift(event) ||
        !event.terms.fee ||
        event.terms.trial ||
        event.terms.fee.forgoneCents > 0 ||
        event.terms.suspendedFrom <= event.time,
    );
    const perMs = ({ plan }) =>
      PLANS[plan][meter] / (anniversaryAfter(period.start, terms[0].fee.began) - period.start);
    const bought = sum(terms, (each) => (each.feeWaits ? 0 : perMs(each) * (each.to - each.from)));
    const changes = terms.filter(
      (each, index) =>
        index > 0 &&
        (each.plan !== terms[index - 1].plan || each.feeWaits !== terms[index - 1].feeWaits),
    );
    const gain = units - billed - includedIn(onTheHouse) + this.waivedOnHolds(book) - bought;
    const allowed = Math.ceil(sum(changes, (each) => perMs(each) * DAY)) + 1;
    // A fee that reaches into two periods has an allowance in each, so the bound cannot hold for it.
    const inStep = terms.every(
      ({ fee }) =>
        fee.start === period.start && fee.end === anniversaryAfter(period.start, fee.began),
    );
    if (!inStep) return;
    if (changes.length > 0 && gain > 0) this.world.seen.add('timing gains within a day');
    expect(gain, `${meter} from ${iso(period.start)}: what timing gained`).toBeLessThanOrEqual(
      allowed,
    );
  }

  /** Unless the operator had a hand in it. */
  private waivedOnHolds({ meter, period, billed, micros }) {
    const events = this.model.usage.events.filter((event) => event.period === period);
    if (events.some(({ byOperator }) => byOperator)) return 0;
    return billed - micros / MICROS_PER_UNIT[meter];
  }
}

/** Test usage, work done on a plan that has no price, and a hold whose own period was closed under it. */
function isGift({ test, enforce, terms, handedOn }) {
  return test || handedOn || (enforce === false && terms.plan === 'free');
}
