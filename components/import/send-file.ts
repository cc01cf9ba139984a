import { NO_ANSWER, explain, type ApiFailure, type ApiResult } from '@/components/ui/call-api';
import type { ImportProgress } from '@/lib/services/metering/imports/open-file';

export type Step = ImportProgress | { phase: 'uploading'; share: number };

interface Line<Result> {
  progress?: ImportProgress;
  result?: Result;
  error?: { code: string; message: string };
}

export const FILE_CHANGED: ApiFailure = {
  status: 0,
  code: 'FILE_CHANGED',
  message: 'The file has changed since you chose it. Choose it again to see a new preview.',
};

/** Or has been moved or deleted. Sending it would then fail as if the server were away. */
export function hasChanged(file: File): Promise<boolean> {
  const reader = file.stream().getReader();
  return reader.read().then(
    () => reader.cancel().then(() => false),
    () => true,
  );
}

/** Through XMLHttpRequest, since `fetch` does not tell how much has been uploaded. Never throws. */
export function sendFile<Result>(
  path: string,
  file: File,
  onStep: (step: Step) => void,
): Promise<ApiResult<Result>> {
  const request = new XMLHttpRequest();
  request.open('POST', path);
  request.setRequestHeader('content-type', 'text/csv');
  request.setRequestHeader('accept', 'application/x-ndjson');
  request.upload.onprogress = ({ loaded, total }) =>
    onStep({ phase: 'uploading', share: loaded / Math.max(1, total) });
  request.onprogress = () => {
    const { progress } = lastLine<Result>(request.responseText);
    if (progress) onStep(progress);
  };
  onStep({ phase: 'uploading', share: 0 });
  return new Promise((resolve) => {
    request.onloadend = () => {
      const { result, error } = lastLine<Result>(request.responseText);
      if (result) resolve({ ok: true, data: result });
      else
        resolve({ ok: false, error: explain({ ...NO_ANSWER, ...error, status: request.status }) });
    };
    request.send(file);
  });
}

/** Empty while that line is still arriving. */
function lastLine<Result>(text: string): Line<Result> {
  const lines = text.trimEnd();
  try {
    return JSON.parse(lines.slice(lines.lastIndexOf('\n') + 1)) as Line<Result>;
  } catch {
    return {};
  }
}
