import { formatCents, formatNumber } from '@/lib/domain/format';
import type { Comparison } from './compare-plans';
import type { Shortfall } from './plan-cost';

/** "Storage: 2,000 MB against a limit of 1,024" */
export function describeShortfall({ meter, span, needed, limit }: Shortfall): string {
  if (!meter) return `${formatNumber(needed)} seats against a limit of ${formatNumber(limit)}`;
  if (limit === 0) return `${meter.name} is not included`;
  const per = span === 'hour' ? ' an hour' : meter.kind === 'daily' ? ' a day' : '';
  return `${meter.name}: ${formatNumber(needed)}${per} against a limit of ${formatNumber(limit)}`;
}

/** What the recommended plan would have saved; negative when it costs more. */
export function savingCents({ quotes, recommended }: Comparison): number | null {
  const current = quotes.find((quote) => quote.current);
  return current?.priced && recommended?.priced
    ? current.totalCents - recommended.totalCents
    : null;
}

export function summarizeAdvice(comparison: Comparison, noun = 'month'): string {
  const { quotes, recommended } = comparison;
  if (!recommended) return 'No plan on offer covers this usage.';
  const { name } = recommended.plan;
  if (recommended.current) {
    return recommended.priced
      ? `Stay on ${name}: it is the cheapest plan that fits your usage.`
      : `Your ${name} terms cover your usage.`;
  }
  if (!recommended.priced) return `Only ${name} covers this usage. Its price is agreed with sales.`;
  const current = quotes.find((quote) => quote.current);
  const months = recommended.months.length;
  const saving = savingCents(comparison) ?? 0;
  if (current?.fits) {
    const span =
      months > 1
        ? `would have cost ${formatCents(saving)} less over these ${months} ${noun}s`
        : `would cost ${formatCents(saving)} less this ${noun}`;
    return `${name} fits your usage and ${span}.`;
  }
  const outgrown = current ? `Your usage passes the limits of ${current.plan.name}. ` : '';
  const monthly = formatCents(Math.round(recommended.totalCents / months));
  const cost = recommended.totalCents === 0 ? 'at no cost' : `at about ${monthly} a month`;
  return `${outgrown}${name} is the cheapest plan that fits, ${cost}.`;
}
