import type { Forecast } from '@/lib/domain/forecast/forecast';
import { leadingLimit, type SpendLimit } from '@/lib/domain/forecast/project-spend';
import { formatCents, formatCharge, formatNumber } from '@/lib/domain/format';
import { periodNoun } from '@/lib/domain/periods/period';
import type { Span } from '@/lib/domain/time';
import { LIMIT_NAMES, describeStop, untilLifted } from './describe-stop';
import { around, rankMeters, runOutPhrase, type RankedMeter, urgentMeter } from './urgency';

/** That service has stopped or is about to: what that means, and where to mend it. */
export interface Notice {
  stopped: boolean;
  text: string;
  remedy: 'budget' | 'plan' | 'invoices';
}

export interface Verdict {
  sentence: string;
  /** The page's one banner. "payment" is the unpaid invoice's own. */
  notice?: Notice | 'payment';
}

interface VerdictFacts {
  forecast: Forecast;
  hasUsage: boolean;

  /** What an unpaid invoice is for. Only an upgrade's puts no service at risk. */
  unpaid?: 'renewal' | 'usage' | 'upgrade';
  /** Whether the reader may see the budget's amounts. */
  showsMoney: boolean;
}

/** The one thing that an organization most needs to know about its period. */
export function verdictOf(facts: VerdictFacts): Verdict {
  const { unpaid, forecast } = facts;
  const { stop } = forecast.spend;
  if (stop === 'suspended' || stop === 'payment_required') {
    const text = describeStop(stop, forecast.period);
    return {
      sentence:
        stop === 'suspended' ? 'Service is suspended.' : 'Usage that costs money has stopped.',
      notice: unpaid ? 'payment' : { stopped: true, text, remedy: 'invoices' },
    };
  }
  const usage = usageVerdict(facts);
  if (!unpaid || usage.notice?.stopped) return usage;
  const sentence = unpaid === 'upgrade' ? usage.sentence : 'You have an unpaid invoice.';
  return { sentence, notice: 'payment' };
}

interface UsageVerdict extends Verdict {
  notice?: Notice;
}

function usageVerdict({ forecast, hasUsage, showsMoney }: VerdictFacts): UsageVerdict {
  const { spend, period } = forecast;
  const worst = urgentMeter(rankMeters(forecast));
  const limit = leadingLimit(spend);
  const own = limit && limitVerdict(limit, period, showsMoney);
  if (own?.notice?.stopped) return own;
  if (worst?.state === 'refused') return hardLimitVerdict(worst);
  if (own?.notice) return own;
  if (worst?.state === 'will_stop') return hardLimitVerdict(worst);
  if (!hasUsage) return { sentence: 'Send your first event to see your usage here.' };
  if (own) return own;

  const span = `this ${periodNoun(period)}`;
  const charges =
    showsMoney && spend.projectedNanos > 0n
      ? `about ${formatCharge(spend.projectedNanos)} in usage charges ${span}`
      : undefined;
  return { sentence: calmSentence(worst, charges, span) };
}

/** Undefined while spend is expected to stay within the limit. */
function limitVerdict(
  { kind, cents, outlook, runsOutAt }: SpendLimit,
  period: Span,
  showsMoney: boolean,
): UsageVerdict | undefined {
  const name = `your ${showsMoney ? `${formatCents(cents)} ` : ''}${LIMIT_NAMES[kind]}`;
  const stopped = outlook === 'exceeded';
  const reaches =
    outlook === 'will_exceed' &&
    runsOutAt &&
    `At this pace you reach ${name} ${around(runsOutAt)}.`;
  if (kind === 'budget') {
    if (stopped) return { sentence: `Spend has reached ${name}, and usage carries on.` };
    return reaches ? { sentence: reaches } : undefined;
  }
  if (!stopped && !reaches) return undefined;
  const text = `Usage that costs money ${stopped ? 'is refused' : 'will be refused from then'} ${untilLifted(kind, period)}.`;
  return {
    sentence: reaches || `You have reached ${name}.`,
    notice: { stopped, text, remedy: kind === 'cap' ? 'budget' : 'plan' },
  };
}

function hardLimitVerdict(forecast: RankedMeter): UsageVerdict {
  const { meter, state, reach, period } = forecast;
  const until = {
    monthly: `until the ${periodNoun(period)} ends`,
    daily: 'until midnight UTC',
    gauge: 'until some is freed',
  }[meter.kind];
  const stopped = state === 'refused';
  const text = `Usage past ${formatNumber(reach ?? 0)} ${meter.unit} ${stopped ? 'is' : 'will be'} refused ${until}, or until you move to a larger plan.`;
  const sentence = stopped
    ? `You have used all of ${allowanceOf(forecast)}.`
    : `${runsOut(forecast)}.`;
  return { sentence, notice: { stopped, text, remedy: 'plan' } };
}

function calmSentence(
  worst: RankedMeter | undefined,
  charges: string | undefined,
  span: string,
): string {
  const end = charges ? `; expect ${charges}.` : '.';
  if (worst?.refusedTooLarge)
    return `Some usage did not fit in what is left of ${allowanceOf(worst)}.`;
  switch (worst?.state) {
    case 'over':
    case 'billed':
      return `You have used all of ${allowanceOf(worst)}${charges ? end : ', and usage carries on.'}`;
    case 'will_pass':
      return runsOut(worst) + end;
    case 'close':
    case 'may_pass':
      return `You are within your plan, but may come close to ${allowanceOf(worst)}.`;
    default:
      return charges
        ? `You are on track for ${charges}.`
        : `You are on track to stay within your plan ${span}.`;
  }
}

function allowanceOf({ meter }: RankedMeter): string {
  return `your ${meter.name} allowance`;
}

function runsOut(forecast: RankedMeter): string {
  return `At this pace ${allowanceOf(forecast)} runs out ${runOutPhrase(forecast)}`;
}
