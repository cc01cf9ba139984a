'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { FormError, FormSuccess } from '@/components/ui/form-status';
import { useMutation } from '@/components/ui/use-api';

interface TestResult {
  response_status: number | null;
  error: string | null;
}

/** @param children the endpoint's other actions, which share the button's row */
export function SendTest(props: { id: string; url: string; children: ReactNode }): ReactNode {
  const { run, busy, error } = useMutation<TestResult>();
  const [result, setResult] = useState<TestResult>();
  const send = async (): Promise<void> => {
    setResult(undefined);
    setResult(await run('POST', `/api/v1/webhooks/${props.id}/test`));
  };
  return (
    <div className="grid max-w-sm gap-1.5 sm:justify-items-end">
      <div className="flex gap-2">
        <Button size="sm" busy={busy} onClick={send}>
          Send test<span className="sr-only"> to {props.url}</span>
        </Button>
        {props.children}
      </div>
      <FormSuccess>
        {result?.error === null && `Delivered. The endpoint answered ${result.response_status}.`}
      </FormSuccess>
      <FormError error={result?.error ? { message: result.error } : error} />
    </div>
  );
}
