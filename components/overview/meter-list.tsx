import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import { Link } from '@/components/ui/link';
import { MeterBadge, MeterProgress, usageHref, usedOfLimit } from '@/components/usage/meter-status';
import { formatCharge } from '@/lib/domain/format';
import { runOutPhrase, type RankedMeter } from '@/lib/domain/portal/urgency';

export function MeterList({ meters }: { meters: RankedMeter[] }): ReactNode {
  return (
    <Card
      title="Meters"
      description="The most urgent come first. A faint bar is the forecast."
      flush
    >
      <ul className="divide-y border-t">
        {meters.map((forecast) => (
          <li
            key={forecast.meter.key}
            className="relative grid grid-cols-[minmax(0,1fr)_auto] items-center gap-x-5 gap-y-2 px-5 py-3 last:rounded-b-xl hover:bg-canvas sm:grid-cols-[7.5rem_minmax(0,1fr)_8rem]"
          >
            <Link
              href={usageHref(forecast.meter.key)}
              className="rounded font-medium after:absolute after:inset-0"
            >
              {forecast.meter.name}
            </Link>
            <div className="max-sm:order-last max-sm:col-span-2">
              <p className="mb-1.5 flex flex-wrap justify-between gap-x-3 text-xs text-muted tabular-nums">
                <span>{usedOfLimit(forecast)}</span>
                <span>{aside(forecast)}</span>
              </p>
              <MeterProgress {...forecast} />
            </div>
            <div className="text-right">
              <MeterBadge forecast={forecast} />
            </div>
            {forecast.notes.length > 0 && (
              <p className="order-last col-span-full text-xs text-muted">
                {forecast.notes.join(' ')}
              </p>
            )}
          </li>
        ))}
      </ul>
    </Card>
  );
}

function aside(forecast: RankedMeter): string {
  if (forecast.chargeNanos > 0n) return `${formatCharge(forecast.chargeNanos)} so far`;
  if (forecast.outlook === 'will_exceed') return `Runs out ${runOutPhrase(forecast)}`;
  return forecast.reach ? `${Math.floor((forecast.used * 100) / forecast.reach)}%` : '';
}
