import { Suspense, type ReactNode } from 'react';
import { Card, type CardProps } from './card';
import { ErrorBoundary } from './error-boundary';
import { Skeleton } from './states';

interface LoadableProps {
  /** The skeleton's, in pixels. */
  height?: number;
  /** For content that draws its own card. */
  cardTitle?: string;
  children: ReactNode;
}

/** Lets async content load and fail by itself. */
export function Loadable({ height = 160, cardTitle, children }: LoadableProps): ReactNode {
  return (
    <ErrorBoundary cardTitle={cardTitle}>
      <Suspense fallback={<Skeleton height={height} />}>{children}</Suspense>
    </ErrorBoundary>
  );
}

export function Panel({ height, children, ...card }: CardProps & { height?: number }): ReactNode {
  return (
    <Card {...card}>
      <Loadable height={height}>{children}</Loadable>
    </Card>
  );
}
