'use client';

import { useRouter } from 'next/navigation';
import {
  createContext,
  use,
  useEffect,
  useRef,
  useState,
  useTransition,
  type ReactNode,
} from 'react';
import { callApi, type ApiFailure, type ApiResult, type Method } from './call-api';

const Scope = createContext<string | undefined>(undefined);

/** Calls made beneath it name this organization, whichever one the session has moved to since. */
export function ApiScope(props: { organizationId: string; children: ReactNode }): ReactNode {
  const outer = use(Scope);
  const router = useRouter();
  // A layout outlives its pages, and so can be left naming the organization of an earlier one.
  const layoutIsStale = outer !== undefined && outer !== props.organizationId;
  useEffect(() => {
    if (layoutIsStale) router.refresh();
  }, [layoutIsStale, router]);
  return <Scope value={props.organizationId}>{props.children}</Scope>;
}

export interface Mutation<Data> {
  /** Gives the answer, or undefined after a failure, which is then in `error`. */
  run(method: Method, path: string, body?: unknown): Promise<Data | undefined>;
  /** Lasts until the page has been refreshed. */
  busy: boolean;
  succeeded: boolean;
  error?: ApiFailure;
  /** What the API said of one field of the body. */
  fieldError(field: string): string | undefined;
  /** The failure, unless one of these fields already shows it. */
  errorBeyond(...fields: string[]): ApiFailure | undefined;
  reset(): void;
}

interface MutationOptions {
  /** Whether the page is read again after a success. */
  refresh?: boolean;
  onFailure?(error: ApiFailure): void;
}

export function useMutation<Data = unknown>({
  refresh = true,
  onFailure,
}: MutationOptions = {}): Mutation<Data> {
  const organizationId = use(Scope);
  const router = useRouter();
  const [result, setResult] = useState<ApiResult<Data> | 'sending'>();
  const [refreshing, startRefresh] = useTransition();
  const unanswered = useRef<{ request: string; key: string }>(null);
  const settled = result === 'sending' ? undefined : result;
  const error = settled?.ok === false ? settled.error : undefined;

  return {
    async run(method, path, body) {
      // A change whose answer was lost may have been made, so its retry carries the same key.
      const request = JSON.stringify([method, path, body]);
      if (unanswered.current?.request !== request)
        unanswered.current = { request, key: randomKey() };
      setResult('sending');
      const idempotencyKey = unanswered.current.key;
      const answer = await callApi<Data>(method, path, { body, organizationId, idempotencyKey });
      if (answer.ok) unanswered.current = null;
      else onFailure?.(answer.error);
      setResult(answer);
      if (answer.ok && refresh) startRefresh(() => router.refresh());
      return answer.ok ? answer.data : undefined;
    },
    busy: result === 'sending' || refreshing,
    succeeded: settled?.ok === true && !refreshing,
    error,
    fieldError: (field) => error && reasonFor(field, error),
    errorBeyond: (...fields) =>
      error && !fields.some((field) => reasonFor(field, error)) ? error : undefined,
    reset: () => setResult(undefined),
  };
}

function reasonFor(field: string, { message, details }: ApiFailure): string | undefined {
  const reason =
    details?.issues?.find((issue) => issue.field === field)?.message ??
    (details?.field === field ? message.replace(`${field}: `, '') : undefined);
  return reason && reason.charAt(0).toUpperCase() + reason.slice(1);
}

/** `randomUUID` is missing on plain HTTP. */
function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

/** Reads `path` once. Both are missing until the answer comes. */
export function useQuery<Data>(path: string): { data?: Data; error?: ApiFailure } {
  const organizationId = use(Scope);
  const [result, setResult] = useState<ApiResult<Data>>();
  useEffect(() => {
    const left = new AbortController();
    void callApi<Data>('GET', path, { organizationId, signal: left.signal }).then((answer) => {
      if (!left.signal.aborted) setResult(answer);
    });
    return () => left.abort();
  }, [path, organizationId]);
  return result?.ok ? { data: result.data } : { error: result?.error };
}
