'use client';

import { useRouter } from 'next/navigation';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import type { ApiFailure } from '@/components/ui/call-api';
import { Card } from '@/components/ui/card';
import type { ImportResponse, PreviewResponse } from '@/lib/api/core/imports';
import { IMPORT_BOUNDS } from '@/lib/domain/import/options';
import { FilePicker } from './file-picker';
import { ImportButton } from './import-button';
import { ImportOptionFields, queryOf, type MeterChoice, type OptionValues } from './import-options';
import { FailureCard, faultsOf, ProgressCard, ResultCard } from './outcome-cards';
import { PreviewCard } from './preview-card';
import { FILE_CHANGED, hasChanged, sendFile, type Step } from './send-file';

const PATH = '/api/v1/billing/imports';

const TOO_LARGE: ApiFailure = {
  status: 413,
  code: 'PAYLOAD_TOO_LARGE',
  message: 'The file is larger than 500 MB. Split it, and import each part.',
};

interface Stage {
  step?: Step;
  preview?: PreviewResponse;
  result?: ImportResponse;
  failure?: ApiFailure;
  storing?: boolean;
}

function optionsNamedBy(failure: ApiFailure): string[] {
  return [...faultsOf(failure).map(({ option }) => option), failure.details?.field].flatMap(
    (name) => name ?? [],
  );
}

export function ImportForm({ meters }: { meters: MeterChoice[] }): ReactNode {
  const [file, setFile] = useState<File>();
  const [values, setValues] = useState<OptionValues>({});
  const [stage, setStage] = useState<Stage>({});
  const { step, preview, result, failure, storing = false } = stage;
  const router = useRouter();
  const picker = useRef<HTMLInputElement>(null);
  const outcome = useRef<HTMLDivElement>(null);
  const shown = preview ?? result ?? failure ?? step?.phase;
  // The answer lands below the form, and the button that asked for it may be gone.
  useEffect(() => {
    if (shown) outcome.current?.focus();
  }, [shown]);

  async function send(chosen: File, storing: boolean): Promise<void> {
    if (chosen.size > IMPORT_BOUNDS.bytes) return setStage({ failure: TOO_LARGE });
    if (await hasChanged(chosen)) {
      // A browser reads a file only as it was when it was chosen.
      picker.current?.click();
      return setStage({ failure: FILE_CHANGED });
    }
    const query = queryOf({ ...values, file_name: chosen.name });
    const path = `${storing ? PATH : `${PATH}/preview`}?${query}`;
    const answer = await sendFile<unknown>(path, chosen, (step) => setStage({ step, storing }));
    if (storing) router.refresh();
    if (!answer.ok) setStage({ failure: answer.error, storing });
    else if (storing) setStage({ result: answer.data as ImportResponse });
    else setStage({ preview: answer.data as PreviewResponse });
  }

  return (
    <>
      <Card title="File and options">
        <form
          className="grid gap-5"
          onSubmit={(event) => {
            event.preventDefault();
            if (file && !step) void send(file, false);
          }}
        >
          <FilePicker
            inputRef={picker}
            file={file}
            disabled={step !== undefined}
            onPick={(picked) => {
              setFile(picked);
              void send(picked, false);
            }}
          />
          <fieldset disabled={step !== undefined} className="min-w-0">
            <ImportOptionFields
              values={values}
              meters={meters}
              needed={failure ? optionsNamedBy(failure) : []}
              onChange={(changed) => {
                setValues(changed);
                // What is imported is always what was previewed.
                if (!failure) setStage({});
              }}
            />
          </fieldset>
          <div>
            <Button
              type="submit"
              variant={preview || result ? 'secondary' : 'primary'}
              busy={step !== undefined && !storing}
              disabled={step !== undefined}
              disabledReason={file ? undefined : 'Choose a file first.'}
            >
              Preview
            </Button>
          </div>
        </form>
      </Card>
      <div ref={outcome} tabIndex={-1} className="grid min-w-0 gap-5 outline-none empty:hidden">
        {step && <ProgressCard step={step} />}
        {failure && <FailureCard failure={failure} storing={storing} />}
        {result && <ResultCard result={result} />}
        {preview && file && (
          <PreviewCard
            preview={preview}
            action={<ImportButton preview={preview} onImport={() => void send(file, true)} />}
          />
        )}
      </div>
    </>
  );
}
