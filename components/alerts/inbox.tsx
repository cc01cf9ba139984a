import { Fragment, type ReactNode } from 'react';
import { formatMoment } from '@/components/format';
import { Disclosure } from '@/components/ui/disclosure';
import { Link } from '@/components/ui/link';
import { EmptyState } from '@/components/ui/states';
import type { Context } from '@/lib/services/context';
import { listMail } from '@/lib/services/notifications/mail/outbox';

const SHOWN_MESSAGES = 100;

export async function Inbox({
  ctx,
  organizationId,
}: {
  ctx: Context;
  organizationId: string;
}): Promise<ReactNode> {
  const messages = await listMail(ctx, { organizationId, pageSize: SHOWN_MESSAGES });
  if (messages.length === 0) {
    return (
      <EmptyState title="No mail yet">
        Alerts, failed payments and a trial&apos;s end are sent to the billing address and to the
        budget&apos;s alert address.
      </EmptyState>
    );
  }
  return (
    <ul aria-label="Messages" className="divide-y">
      {messages.map(({ id, subject, recipient, text, createdAt }, index) => (
        <li key={id} className="px-5 py-2.5">
          <Disclosure
            defaultOpen={index === 0}
            summary={
              <>
                <p className="font-medium wrap-anywhere">{subject}</p>
                <p className="text-[13px] wrap-anywhere text-muted">
                  To {recipient} · {formatMoment(createdAt)}
                </p>
              </>
            }
          >
            <div className="mb-2 rounded-lg border bg-canvas p-4 wrap-anywhere whitespace-pre-wrap">
              <LinkedText text={text} appUrl={ctx.config.appUrl} />
            </div>
          </Disclosure>
        </li>
      ))}
    </ul>
  );
}

/** Links only what leads into the portal, as a mail program would. */
function LinkedText({ text, appUrl }: { text: string; appUrl: string }): ReactNode {
  return text.split(/(\s+)/).map((word, index) => (
    <Fragment key={index}>
      {word.startsWith(`${appUrl}/dashboard`) ? (
        <Link className="link" href={word.slice(appUrl.length)}>
          {word}
        </Link>
      ) : (
        word
      )}
    </Fragment>
  ));
}
