import { isForecastAlert, type Alert, type Refusal } from '@/lib/domain/alerts';
import { blockingCapCents } from '@/lib/domain/budget';
import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Meter, Policy } from '@/lib/domain/catalog/types';
import { formatCents, formatNumber } from '@/lib/domain/format';
import { ceilingOf, stopOf } from '@/lib/domain/metering/stops';
import { UsageBook } from '@/lib/domain/metering/usage-book';
import {
  LIMIT_NAMES,
  type SpendLimitKind,
  describeStop,
  untilLifted,
} from '@/lib/domain/portal/describe-stop';
import { explainAllowance } from '@/lib/domain/portal/explain-allowance';
import { describePrice, isFree } from '@/lib/domain/pricing/price';

/** It is stored as JSON. */
export type AlertText = {
  /** `critical` means that usage is being refused. */
  severity: 'info' | 'warning' | 'critical';
  title: string;
  message: string;
  /** The portal page with the remedy. */
  actionPath: string;
};

type Described = Alert & { refusal?: Refusal };

/** @param raised the figures with which it fired, when those of `alert` are today's */
export function describeAlert(book: UsageBook, alert: Described, raised: Alert = alert): AlertText {
  const meter = findMeter(book.catalog, alert.meterKey);
  return meter
    ? describeForMeter(book, meter, alert, raised)
    : describeForSpend(book, alert, raised);
}

function describeForMeter(
  book: UsageBook,
  meter: Meter,
  alert: Described,
  raised: Alert,
): AlertText {
  const { threshold, refusal } = alert;
  const { policy, price } = book.allowance(meter);
  const span = { monthly: 'monthly ', daily: 'daily ', gauge: '' }[meter.kind];
  const common = {
    severity: severityOf(alert, policy === 'hard_limit'),
    actionPath: '/dashboard/plan',
  };
  if (refusal) {
    return {
      ...common,
      title: `${meter.name}: one ${refusal.subject} was too large for the ${span}allowance`,
      message: `It needed ${formatNumber(refusal.wanted)} ${meter.unit}, ${roomFor(alert, refusal, formatNumber)}`,
    };
  }
  const stop = stopOf(book);
  const consequences: Record<Policy, string> = {
    hard_limit: 'is refused',
    warn: 'is still allowed, free of charge',
    bill:
      stop && !isFree(price)
        ? `is refused ${untilLifted(stop, book.period)}`
        : `is billed at ${describePrice(price)}`,
  };
  const reached =
    threshold < 100
      ? `${threshold}% of the ${span}allowance is used`
      : `the ${span}allowance is used up`;
  return {
    ...common,
    title: `${meter.name}: ${isForecastAlert(alert) ? `the ${span}allowance is likely to run out` : reached}`,
    message: [
      figures(alert, raised, formatNumber, `${meter.unit} used`),
      ...explainAllowance(book, meter),
      stop === 'suspended'
        ? describeStop(stop, book.period)
        : `Usage past the allowance ${consequences[policy]}.`,
    ].join(' '),
  };
}

function describeForSpend(book: UsageBook, alert: Described, raised: Alert): AlertText {
  const { threshold, limit, refusal } = alert;
  const kind = limitKindOf(book, alert);
  const name = `the ${formatCents(limit)} ${LIMIT_NAMES[kind]}`;
  const common = {
    severity: severityOf(alert, kind !== 'budget'),
    actionPath: '/dashboard/budget',
  };
  if (refusal) {
    return {
      ...common,
      title: `One ${refusal.subject} was too large for ${name}`,
      message: `It would have cost ${refusal.wanted > 0 ? formatCents(refusal.wanted) : 'under a cent'}, ${roomFor(alert, refusal, formatCents)}`,
    };
  }
  const reached = `Spend has reached ${threshold < 100 ? `${threshold}% of ` : ''}${name}`;
  const stop = stopOf(book);
  const consequence =
    kind === 'budget'
      ? 'This budget only alerts: usage goes on, and is billed.'
      : `Billed usage that would pass the ${LIMIT_NAMES[kind]} is refused ${untilLifted(kind, book.period)}.`;
  return {
    ...common,
    title: isForecastAlert(alert) ? `Spend is likely to reach ${name}` : reached,
    message: `${figures(alert, raised, formatCents, 'spent')} ${stop && stop !== kind ? describeStop(stop, book.period) : consequence}`,
  };
}

function limitKindOf(book: UsageBook, { kind }: Alert): SpendLimitKind {
  if (kind === 'budget' || kind === 'budget_forecast') {
    return blockingCapCents(book.budget) === null ? 'budget' : 'cap';
  }
  const lowest = ceilingOf(book)?.kind;
  return lowest === 'trial_limit' || (lowest && kind === 'too_large') ? lowest : 'spend_limit';
}

type Format = (amount: number) => string;

/** An alert carries a date, so today's figure must not pass for that day's. */
function figures(now: Alert, raised: Alert, format: Format, verb: string): string {
  const share = ({ used, limit }: Alert): string => `${format(used)} of ${format(limit)}`;
  if (share(now) === share(raised)) return `${share(now)} ${verb}.`;
  return `${share(raised)} ${verb} when this was raised, and ${share(now)} now.`;
}

function roomFor({ limit, used }: Alert, { held }: Refusal, format: Format): string {
  const reserved = held > 0 ? `, of which open holds had reserved ${format(held)}` : '';
  return `with ${format(limit - used)} left${reserved}. It was refused, and usage that fits still goes through.`;
}

function severityOf(alert: Alert, blocks: boolean): AlertText['severity'] {
  if (alert.kind === 'too_large' || isForecastAlert(alert)) return 'warning';
  if (alert.threshold <= 50) return 'info';
  return blocks && alert.threshold === 100 ? 'critical' : 'warning';
}
