import { includedIn, isPriced } from './allowance';
import { BILLED, centsOf, MICROS_PER_UNIT, MINIMUM_CHARGE, sum } from './terms';

const chargedCents = ({ chargedMicros }) => sum(BILLED, (meter) => centsOf(chargedMicros[meter]));

/**
 * A running account: an invoice is all that is owed less all that was invoiced. So there is no rule
 * here for corrections, credit or small amounts, and yet each must come out as the product has it.
 */
export class Statements {
  interimCents = 0;

  constructor(account) {
    this.account = account;
  }

  /** For usage up to the end of a period, invoiced or not. */
  owedCents(last = this.account.periods.current) {
    const periods = this.account.periods.through(last);
    const events = this.account.usage.standing.filter(
      (event) => periods.includes(event.period) && isPriced(event),
    );
    const onUnpaidFee = (fee) => {
      const worth = sum(BILLED, (meter) => {
        const own = events.filter((event) => event.meter === meter && event.terms.fee === fee);
        return centsOf(includedIn(own) * MICROS_PER_UNIT[meter]);
      });
      return Math.min(worth, fee.forgoneCents);
    };
    const fees = new Set(events.map(({ terms }) => terms.fee));
    return sum(periods, chargedCents) + sum([...fees], onUnpaidFee);
  }

  /** Earlier periods go with it. */
  finalize(last, { close }) {
    const { periods } = this.account;
    for (const period of periods.through(last)) {
      period.closed ||= close;
      if (period.frozen) continue;
      period.frozen = true;
      const invoiced = sum(periods.through(period), ({ invoicedCents }) => invoicedCents);
      const total = this.owedCents(period) - invoiced;
      if (total < MINIMUM_CHARGE) continue;
      period.invoicedCents += total;
      this.account.billUsage(total, { interim: false });
    }
  }

  /** After an event of the running period has passed the allowance. */
  watchThreshold() {
    const { periods, history } = this.account;
    const unbilled = chargedCents(periods.current) - periods.current.invoicedCents;
    if (unbilled < (history.current.settings.invoice_threshold_cents ?? Infinity)) return;
    periods.current.invoicedCents += unbilled;
    this.interimCents += unbilled;
  }

  /** One invoice for all the thresholds that one request has reached. Says whether there is one. */
  sendInterim() {
    if (this.interimCents === 0) return false;
    this.account.billUsage(this.interimCents, { interim: true });
    this.interimCents = 0;
    return true;
  }
}
