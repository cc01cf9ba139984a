export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

export interface ApiFailure {
  /** 0 when no answer came. */
  status: number;
  code: string;
  message: string;
  details?: {
    field?: string;
    /** `text` is the message in plain words. */
    issues?: { field: string; message: string; text?: string }[];
    [key: string]: unknown;
  };
}

export type ApiResult<Data> = { ok: true; data: Data } | { ok: false; error: ApiFailure };

interface CallOptions {
  /** A Blob is sent as it is; anything else as JSON. */
  body?: unknown;
  organizationId?: string;
  idempotencyKey?: string;
  signal?: AbortSignal;
}

export const NO_ANSWER = {
  code: 'NO_ANSWER',
  message: 'The server did not answer. Check your connection and try again.',
};

/** Never throws: a refusal and a lost connection both come back as a failure to show. */
export async function callApi<Data>(
  method: Method,
  path: string,
  { body, organizationId, idempotencyKey, signal }: CallOptions = {},
): Promise<ApiResult<Data>> {
  const headers = new Headers();
  if (organizationId) headers.set('x-organization-id', organizationId);
  if (idempotencyKey) headers.set('idempotency-key', idempotencyKey);
  const raw = body === undefined || body instanceof Blob;
  if (!raw) headers.set('content-type', 'application/json');
  try {
    const response = await fetch(path, {
      method,
      headers,
      signal,
      body: raw ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const data = text ? JSON.parse(text) : {};
    if (response.ok) return { ok: true, data };
    return { ok: false, error: explain({ ...NO_ANSWER, ...data.error, status: response.status }) };
  } catch {
    return { ok: false, error: { ...NO_ANSWER, status: 0 } };
  }
}

/** The API words these for programs, and a person needs other words. */
export function explain(failure: ApiFailure): ApiFailure {
  if (failure.status === 401) {
    return { ...failure, message: 'Your session has ended. Reload the page to sign in again.' };
  }
  if (failure.message === 'No such organization.') {
    const message = `${failure.message} If you switched to another one in a different window, reload this page.`;
    return { ...failure, message };
  }
  const issues = failure.details?.issues?.map(({ field, message, text = message }) => ({
    field,
    message: text,
  }));
  if (!issues) return failure;
  const message = issues.map((issue) => `${issue.field}: ${issue.message}`).join('; ');
  return { ...failure, message, details: { ...failure.details, issues } };
}
