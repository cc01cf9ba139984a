import type { Metadata } from 'next';
import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { Inbox } from '@/components/alerts/inbox';
import { PageHeader } from '@/components/ui/page-header';
import { Panel } from '@/components/ui/panel';
import { ForbiddenState } from '@/components/ui/states';

export const metadata: Metadata = { title: 'Inbox' };

export default async function InboxPage(): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  if (ctx.config.authProvider !== 'demo') notFound();
  return (
    <>
      <PageHeader
        title="Inbox"
        description="The mail that this organization is sent. Only the demo has this page."
      />
      <Panel flush>
        {viewerHas(viewer, 'billing') ? (
          <Inbox ctx={ctx} organizationId={viewer.organizationId} />
        ) : (
          <ForbiddenState>This mail is for the billing role and for admins.</ForbiddenState>
        )}
      </Panel>
    </>
  );
}
