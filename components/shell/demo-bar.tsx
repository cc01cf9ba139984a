'use client';

import { Clock, FlaskConical, Mail, Users } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { PersonaPicker } from '@/components/sign-in/persona-picker';
import { Button } from '@/components/ui/button';
import { Dialog } from '@/components/ui/dialog';
import { FormError } from '@/components/ui/form-status';
import { LinkButton } from '@/components/ui/link';
import { Skeleton } from '@/components/ui/states';
import { useMutation, useQuery } from '@/components/ui/use-api';
import { formatDate } from '@/lib/domain/format';

const CLOCK_PATH = '/api/sandbox/demo/clock';
const WIDE_ONLY = 'max-sm:sr-only';

interface DemoBarProps {
  signedIn: boolean;
  hasInbox: boolean;
  /** Missing when the clock cannot move, as beside Stripe's test mode. */
  today?: string;
}

export function DemoBar({ signedIn, hasInbox, today }: DemoBarProps): ReactNode {
  const [open, setOpen] = useState<'personas' | 'clock'>();
  const close = (): void => setOpen(undefined);
  return (
    <aside
      aria-label="Demo"
      className="flex min-h-10 flex-wrap items-center gap-0.5 border-b bg-subtle pr-1.5 pl-4 text-[13px] lg:pl-5"
    >
      <p className="flex flex-1 basis-20 items-center gap-2 leading-tight text-muted">
        <FlaskConical />
        <span>
          <strong className="font-semibold text-ink">Demo.</strong> All data is synthetic.
        </span>
      </p>
      {signedIn && (
        <>
          <Button variant="ghost" size="sm" onClick={() => setOpen('personas')}>
            <Users /> <span className={WIDE_ONLY}>Switch persona</span>
          </Button>
          {today && (
            <Button variant="ghost" size="sm" onClick={() => setOpen('clock')}>
              <Clock /> <span className={WIDE_ONLY}>Move the clock · {today}</span>
            </Button>
          )}
          {hasInbox && (
            <LinkButton variant="ghost" size="sm" href="/dashboard/inbox">
              <Mail /> <span className={WIDE_ONLY}>Inbox</span>
            </LinkButton>
          )}
        </>
      )}
      <Dialog open={open === 'personas'} onOpenChange={close} title="Switch persona">
        <PersonaPicker />
      </Dialog>
      <Dialog
        open={open === 'clock'}
        onOpenChange={close}
        title="Move the clock"
        description={`It is ${today} in the demo. Time moves forward only, for every persona, and renewals, invoices and mail follow it.`}
      >
        <ClockSteps onMoved={close} />
      </Dialog>
    </aside>
  );
}

interface ClockStep {
  step: string;
  label: string;
  to: string | null;
}

function ClockSteps({ onMoved }: { onMoved: () => void }): ReactNode {
  const clock = useQuery<{ steps: ClockStep[] }>(CLOCK_PATH);
  const { run, busy, error } = useMutation();
  const [chosen, setChosen] = useState<string>();
  const move = async (step: string): Promise<void> => {
    setChosen(step);
    if (await run('POST', CLOCK_PATH, { step })) onMoved();
  };
  if (clock.error) return <FormError error={clock.error} />;
  if (!clock.data) return <Skeleton height={148} />;
  return (
    <div className="grid gap-2">
      {clock.data.steps.map(({ step, label, to }) => (
        <Button
          key={step}
          size="lg"
          busy={busy && step === chosen}
          disabled={busy}
          disabledReason={to ? undefined : 'This organization has no subscription to renew.'}
          onClick={() => move(step)}
        >
          <span className="flex-1 text-left">{label}</span>
          {to && <span className="font-normal text-muted">{formatDate(new Date(to))}</span>}
        </Button>
      ))}
      <FormError error={error} />
    </div>
  );
}
