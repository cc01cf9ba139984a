import { BookOpen } from 'lucide-react';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { firstRequest } from '@/components/developers/first-request';
import { KeysCard } from '@/components/developers/keys-card';
import { RecentEvents } from '@/components/developers/recent-events';
import { Card } from '@/components/ui/card';
import { CodeBlock } from '@/components/ui/code-block';
import { ErrorBoundary } from '@/components/ui/error-boundary';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { ForbiddenState } from '@/components/ui/states';
import { ApiScope } from '@/components/ui/use-api';
import { WebhooksPanel } from '@/components/webhooks/webhooks-panel';
import { getFirstSteps } from '@/lib/services/insights/portal/get-first-steps';

export const metadata: Metadata = { title: 'Developers' };

export default async function DevelopersPage(): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const { organizationId } = viewer;
  const isAdmin = viewerHas(viewer, 'account_admin');
  const { meter } = await getFirstSteps(ctx, organizationId);
  const example = { appUrl: ctx.config.appUrl, meterKey: meter.key };
  return (
    <ApiScope organizationId={organizationId}>
      <PageHeader
        title="Developers"
        description="Report usage from your code, and get webhooks when your account changes."
        action={
          <LinkButton href="/docs/api">
            <BookOpen /> API reference
          </LinkButton>
        }
      />
      {isAdmin && (
        <ErrorBoundary cardTitle="API keys">
          <KeysCard ctx={ctx} organizationId={organizationId} example={example} />
        </ErrorBoundary>
      )}
      <Card
        title="Send an event"
        description={
          <>
            Run this with your key in <code className="code">API_KEY</code>. Each id counts once, so
            reuse it when you retry.
          </>
        }
      >
        <CodeBlock label="First request" code={firstRequest(example)} />
      </Card>
      <Card
        title="Recent events"
        description="Each has the charge that it was given on arrival. Refused events are not stored."
        flush
      >
        <ErrorBoundary>
          <RecentEvents ctx={ctx} organizationId={organizationId} />
        </ErrorBoundary>
      </Card>
      {isAdmin ? (
        <WebhooksPanel ctx={ctx} organizationId={organizationId} />
      ) : (
        <Card title="API keys and webhooks">
          <ForbiddenState>
            Only an account admin can see and change them. Ask one for a key.
          </ForbiddenState>
        </Card>
      )}
    </ApiScope>
  );
}
