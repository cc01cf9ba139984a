import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { LinkButton } from './link';

interface PaginationProps {
  previousHref?: string;
  nextHref?: string;
  previousLabel?: string;
  nextLabel?: string;
  /** Such as "1 to 25 of 310". */
  summary?: ReactNode;
}

export function Pagination(props: PaginationProps): ReactNode {
  const { previousHref, nextHref, previousLabel = 'Previous', nextLabel = 'Next' } = props;
  return (
    <nav aria-label="Pages" className="flex w-full flex-wrap items-center gap-2">
      <span className="flex-1 text-[13px] text-muted tabular-nums">{props.summary}</span>
      {previousHref && (
        <LinkButton size="sm" href={previousHref} rel="prev">
          <ChevronLeft /> {previousLabel}
        </LinkButton>
      )}
      {nextHref && (
        <LinkButton size="sm" href={nextHref} rel="next">
          {nextLabel} <ChevronRight />
        </LinkButton>
      )}
    </nav>
  );
}
