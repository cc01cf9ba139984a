import type { Forecast } from '@/lib/domain/forecast/forecast';
import { formatCents, formatCharge, formatNumber } from '@/lib/domain/format';
import { around, rankMeters, runOutPhrase, type RankedMeter } from './urgency';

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
  suspended: boolean;
  /** What an unpaid invoice is for. Only an upgrade's puts no service at risk. */
  unpaid?: 'renewal' | 'usage' | 'upgrade';
  /** Whether the reader may see the budget's amounts. */
  showsMoney: boolean;
}

/** The one thing that an organization most needs to know about its month. */
export function verdictOf(facts: VerdictFacts): Verdict {
  const { suspended, unpaid } = facts;
  if (suspended) {
    const text = 'All usage is refused until the open invoice is paid.';
    return {
      sentence: 'Service is suspended.',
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
  const { spend } = forecast;
  const [worst] = rankMeters(forecast);
  const amount = showsMoney ? `${formatCents(spend.capCents ?? 0)} ` : '';
  const cap = `your ${amount}${spend.blocks ? 'cap' : 'budget'}`;
  const reachesCap =
    spend.outlook === 'will_exceed' &&
    spend.runsOutAt &&
    `At this pace you reach ${cap} ${around(spend.runsOutAt)}.`;

  if (spend.blocks && spend.outlook === 'exceeded') {
    const text = 'Usage that costs money is refused until the cap is raised or the month ends.';
    return {
      sentence: `You have reached ${cap}.`,
      notice: { stopped: true, text, remedy: 'budget' },
    };
  }
  if (worst?.state === 'refused') return hardLimitVerdict(worst);
  if (spend.blocks && reachesCap) {
    const text = 'Usage that costs money will be refused from then until the month ends.';
    return { sentence: reachesCap, notice: { stopped: false, text, remedy: 'budget' } };
  }
  if (worst?.state === 'will_stop') return hardLimitVerdict(worst);
  if (!hasUsage) return { sentence: 'Send your first event to see your usage here.' };
  if (spend.outlook === 'exceeded')
    return { sentence: `Spend has reached ${cap}, and usage carries on.` };
  if (reachesCap) return { sentence: reachesCap };

  const charges =
    showsMoney && spend.projectedNanos > 0n
      ? `about ${formatCharge(spend.projectedNanos)} in usage charges this month`
      : undefined;
  return { sentence: calmSentence(worst, charges) };
}

function hardLimitVerdict(forecast: RankedMeter): UsageVerdict {
  const { meter, state, limit } = forecast;
  const until = {
    monthly: 'until the month ends',
    daily: 'until midnight UTC',
    gauge: 'until some is freed',
  }[meter.kind];
  const stopped = state === 'refused';
  const text = `Usage past ${formatNumber(limit ?? 0)} ${meter.unit} ${stopped ? 'is' : 'will be'} refused ${until}, or until you move to a larger plan.`;
  const sentence = stopped
    ? `You have used all of ${allowanceOf(forecast)}.`
    : `${runsOut(forecast)}.`;
  return { sentence, notice: { stopped, text, remedy: 'plan' } };
}

function calmSentence(worst: RankedMeter | undefined, charges: string | undefined): string {
  const end = charges ? `; expect ${charges}.` : '.';
  switch (worst?.state) {
    case 'over':
    case 'billed':
      return `You have used all of ${allowanceOf(worst)}${charges ? `; expect ${charges}.` : ', and usage carries on.'}`;
    case 'will_pass':
      return runsOut(worst) + end;
    case 'close':
      return `You are within your plan, but may come close to ${allowanceOf(worst)}.`;
    default:
      return charges
        ? `You are on track for ${charges}.`
        : 'You are on track to stay within your plan this month.';
  }
}

function allowanceOf({ meter }: RankedMeter): string {
  return `your ${meter.name} allowance`;
}

function runsOut(forecast: RankedMeter): string {
  return `At this pace ${allowanceOf(forecast)} runs out ${runOutPhrase(forecast)}`;
}
