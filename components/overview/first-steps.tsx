import clsx from 'clsx';
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { CreateKey } from '@/components/developers/create-key';
import { firstRequest, type RequestExample } from '@/components/developers/first-request';
import { Card } from '@/components/ui/card';
import { CodeBlock } from '@/components/ui/code-block';
import { Link } from '@/components/ui/link';
import { WatchForUsage } from './watch-for-usage';

interface FirstStepsProps {
  example: RequestExample;
  hasKey: boolean;
  canCreateKeys: boolean;
}

export function FirstStepsCard({ example, hasKey, canCreateKeys }: FirstStepsProps): ReactNode {
  return (
    <Card title="Get started" description="Three steps, about a minute.">
      <ol className="space-y-6">
        <Step number={1} title="Create an API key" done={hasKey}>
          <p className="text-muted">It identifies your organization in every request.</p>
          <CreateKey
            example={example}
            primary={!hasKey}
            disabledReason={canCreateKeys ? undefined : 'Only an account admin can create keys.'}
          />
        </Step>
        <Step number={2} title="Send an event">
          <p className="text-muted">
            Run this with your key in <code className="code">API_KEY</code>. The{' '}
            <Link href="/docs/api" className="link">
              API reference
            </Link>{' '}
            has the other fields.
          </p>
          <CodeBlock label="First request" code={firstRequest(example)} />
        </Step>
        <Step number={3} title="See it here">
          <p className="text-muted">
            This page turns into your usage chart and forecast when the event arrives.
          </p>
          {hasKey && <WatchForUsage />}
        </Step>
      </ol>
    </Card>
  );
}

function Step(props: {
  number: number;
  title: string;
  done?: boolean;
  children: ReactNode;
}): ReactNode {
  const { number, title, done, children } = props;
  return (
    <li className="flex gap-3.5">
      <span
        aria-hidden
        className={clsx(
          'grid size-6 shrink-0 place-items-center rounded-full text-xs font-semibold',
          done ? 'bg-success-soft text-success' : 'bg-accent-soft text-accent',
        )}
      >
        {done ? <Check /> : number}
      </span>
      <div className="min-w-0 flex-1 space-y-2.5">
        <h3 className="mb-0.5 leading-6 font-semibold">
          {title} {done && <span className="sr-only">(done)</span>}
        </h3>
        {children}
      </div>
    </li>
  );
}
