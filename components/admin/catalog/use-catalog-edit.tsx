'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { CATALOG_API } from '@/components/admin/paths';
import { ChangeList } from '@/components/audit/change-list';
import type { ApiFailure, Method } from '@/components/ui/call-api';
import { ConfirmDialog } from '@/components/ui/dialog';
import { hrefWith } from '@/components/ui/href-with';
import { useMutation } from '@/components/ui/use-api';
import type { EditResponse } from '@/lib/api/admin/catalog';
import { ImpactNotice } from './impact-notice';

interface Edit {
  method: Method;
  /** Beneath the catalog's address. */
  path: string;
  body?: unknown;
}

interface CatalogEditor {
  /** Asks what the edit would do, and shows that for approval. */
  review(edit: Edit): Promise<void>;
  busy: boolean;
  saved: boolean;
  error?: ApiFailure;
  fieldError(field: string): string | undefined;
  dialog: ReactNode;
}

/** @param version the one that the form was filled from; none for a whole file */
export function useCatalogEdit(version?: number, doneHref?: string): CatalogEditor {
  const router = useRouter();
  const preview = useMutation<EditResponse>({ refresh: false });
  const save = useMutation<EditResponse>({ refresh: doneHref === undefined });
  const [pending, setPending] = useState<{ edit: Edit; result: EditResponse }>();

  const send = (mutation: typeof save, edit: Edit, query: { version?: number; dry_run?: string }) =>
    mutation.run(edit.method, hrefWith(CATALOG_API + edit.path, query), edit.body);

  const confirm = async ({ edit, result }: NonNullable<typeof pending>): Promise<void> => {
    if (!(await send(save, edit, { version: result.version }))) return;
    if (doneHref === undefined) setPending(undefined);
    else router.push(doneHref);
  };

  const changes = pending?.result.changes ?? [];
  return {
    async review(edit) {
      save.reset();
      const result = await send(preview, edit, { version, dry_run: 'true' });
      if (result) setPending({ edit, result });
    },
    busy: preview.busy,
    saved: save.succeeded,
    error: preview.error,
    fieldError: preview.fieldError,
    dialog: pending && (
      <ConfirmDialog
        open
        onOpenChange={() => setPending(undefined)}
        title={changes.length > 0 ? 'Review changes' : 'Nothing has changed'}
        description={
          changes.length > 0
            ? 'Once saved, they hold for the very next event.'
            : 'This is the same as the stored catalog.'
        }
        confirmLabel={changes.length > 0 ? 'Save changes' : 'Done'}
        danger={pending.edit.method === 'DELETE'}
        busy={save.busy || save.succeeded}
        error={save.error}
        onConfirm={() => confirm(pending)}
      >
        {changes.length > 0 && (
          <>
            <div
              role="group"
              aria-label="Changes"
              tabIndex={0}
              className="max-h-64 overflow-y-auto rounded-lg border bg-canvas p-3"
            >
              <ChangeList changes={changes.map(({ text }) => text)} />
            </div>
            <ImpactNotice result={pending.result} />
          </>
        )}
      </ConfirmDialog>
    ),
  };
}
