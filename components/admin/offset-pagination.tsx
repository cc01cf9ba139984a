import type { ReactNode } from 'react';
import { Pagination } from '@/components/ui/pagination';
import { formatNumber } from '@/lib/domain/format';

interface OffsetPaginationProps {
  total: number;
  limit: number;
  offset: number;
  hrefAt(offset: number): string;
}

export function OffsetPagination({
  total,
  limit,
  offset,
  hrefAt,
}: OffsetPaginationProps): ReactNode {
  const end = Math.min(total, offset + limit);
  const shown = offset < total ? `${formatNumber(offset + 1)} to ${formatNumber(end)}` : 'None';
  return (
    <Pagination
      summary={`${shown} of ${formatNumber(total)}`}
      previousHref={offset > 0 ? hrefAt(Math.max(0, Math.min(offset, total) - limit)) : undefined}
      nextHref={end < total ? hrefAt(end) : undefined}
    />
  );
}
