import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import type { Tone } from '@/components/ui/tone';

const TONES: Record<string, Tone> = { GET: 'success', POST: 'accent', DELETE: 'danger' };

export function RouteLabel({ method, path }: { method: string; path: string }): ReactNode {
  return (
    <span className="inline-flex items-baseline gap-2">
      <span className="shrink-0 md:w-14">
        <Badge tone={TONES[method] ?? 'warning'}>{method}</Badge>
      </span>{' '}
      <code className="text-[13px] wrap-anywhere text-ink">
        {path.split(/(?=\/)/).flatMap((segment, index) => [<wbr key={index} />, segment])}
      </code>
    </span>
  );
}
