import { Suspense, type ReactNode } from 'react';
import { Card, type CardProps } from './card';
import { ErrorBoundary } from './error-boundary';
import { Skeleton } from './states';

/** Lets async content load and fail by itself. `height` is the skeleton's, in pixels. */
export function Loadable({
  height = 160,
  children,
}: {
  height?: number;
  children: ReactNode;
}): ReactNode {
  return (
    <ErrorBoundary>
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
