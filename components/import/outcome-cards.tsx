import type { ReactNode } from 'react';
import { Banner } from '@/components/ui/banner';
import type { ApiFailure } from '@/components/ui/call-api';
import { Card } from '@/components/ui/card';
import { Progress } from '@/components/ui/progress';
import { Table } from '@/components/ui/table';
import type { ImportResponse } from '@/lib/api/core/imports';
import { describeFault, type FileFault } from '@/lib/domain/csv/file-error';
import { formatNumber } from '@/lib/domain/format';
import { withControls } from './controls';
import { OutcomeStats, RefusedRows } from './outcomes';
import type { Step } from './send-file';

const PHASES = {
  uploading: 'Uploading',
  checking: 'Checking every row',
  pricing: 'Working out the charges',
  storing: 'Storing',
};

export function faultsOf(failure: ApiFailure): FileFault[] {
  return (failure.details?.errors as FileFault[] | undefined) ?? [];
}

export function ProgressCard({ step }: { step: Step }): ReactNode {
  return (
    <Card>
      <p className="mb-2.5 flex justify-between gap-4">
        <span role="status" className="font-medium">
          {PHASES[step.phase]}
        </span>
        <span className="text-muted tabular-nums">
          {'rows' in step && `${formatNumber(step.rows)} rows · `}
          {Math.floor(step.share * 100)}%
        </span>
      </p>
      <Progress label={PHASES[step.phase]} value={step.share} max={1} />
    </Card>
  );
}

export function FailureCard(props: { failure: ApiFailure; storing: boolean }): ReactNode {
  const { message } = props.failure;
  const faults = faultsOf(props.failure);
  if (faults.length === 0) {
    return (
      <Banner tone="danger" title={props.storing ? 'The import did not finish' : 'No preview'}>
        <p>{withControls(message)}</p>
        {props.storing && <p>Importing it again is safe: no row counts twice.</p>}
      </Banner>
    );
  }
  return (
    <>
      <Banner tone="danger" title="This file cannot be imported yet">
        Nothing from it was stored. Set an option and preview again, or mend the file and choose it
        again.
      </Banner>
      <Card flush title="Problems">
        <Table
          caption="Problems in the file"
          className="max-h-[32rem]"
          rows={faults}
          columns={[
            {
              header: 'Where, and what is wrong',
              cell: (fault) => (
                <span className="wrap-anywhere">
                  {describeFault({ ...fault, message: withControls(fault.message) })}
                </span>
              ),
            },
          ]}
        />
      </Card>
    </>
  );
}

export function ResultCard({ result }: { result: ImportResponse }): ReactNode {
  const { refused } = result;
  return (
    <>
      <Banner
        tone={refused > 0 ? 'warning' : 'success'}
        title={refused > 0 ? 'Import finished, with refusals' : 'Import finished'}
      >
        {refused > 0 && 'Once their cause is lifted, import the same file again to add only those.'}
      </Banner>
      <Card flush title="Result">
        <div className="grid gap-5 px-5 pb-5">
          <OutcomeStats outcomes={result} />
        </div>
        <RefusedRows outcomes={result} />
      </Card>
    </>
  );
}
