'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { CATALOG_API } from '@/components/admin/paths';
import { ChangeList } from '@/components/audit/change-list';
import { Banner } from '@/components/ui/banner';
import type { ApiFailure, Method } from '@/components/ui/call-api';
import { ConfirmDialog } from '@/components/ui/dialog';
import { hrefWith } from '@/components/ui/href-with';
import { useMutation } from '@/components/ui/use-api';
import type { EditResponse } from '@/lib/api/admin/catalog';
import type { Overwrite } from '@/lib/services/operations/catalog-edits/carry-over';
import { ImpactNotice } from './impact-notice';
import { OthersNotice } from './others-notice';

interface Edit {
  method: Method;
  /** Beneath the catalog's address. */
  path: string;
  body?: unknown;
}

interface Review {
  edit: Edit;
  overwrite: Overwrite;
  result: EditResponse;
  /** Whether it replaces one that another save has overtaken. */
  renewed?: boolean;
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

/** @param basedOn the version that the form was filled from; none for a file, which names its own */
export function useCatalogEdit(basedOn?: number, doneHref?: string): CatalogEditor {
  const router = useRouter();
  const [pending, setPending] = useState<Review>();
  const preview = useMutation<EditResponse>({ refresh: false });
  const save = useMutation<EditResponse>({ refresh: doneHref === undefined });

  const send = (mutation: typeof save, edit: Edit, query: Record<string, string | number>) =>
    mutation.run(
      edit.method,
      hrefWith(CATALOG_API + edit.path, { based_on: basedOn, ...query }),
      edit.body,
    );

  const ask = async (edit: Edit, overwrite: Overwrite): Promise<Review | undefined> => {
    const result = await send(preview, edit, { overwrite, dry_run: 'true' });
    return result && { edit, overwrite, result };
  };

  const show = async (edit: Edit, overwrite: Overwrite): Promise<void> => {
    save.reset();
    const review = await ask(edit, overwrite);
    if (review) setPending(review);
  };

  const confirm = async ({ edit, overwrite, result }: Review): Promise<void> => {
    if (result.changes.length === 0) return setPending(undefined);
    // Another save since the review matters only if it alters what this one would do.
    const latest = await ask(edit, overwrite);
    if (!latest) return;
    if (effectsOf(latest.result) !== effectsOf(result))
      return setPending({ ...latest, renewed: true });
    if (!(await send(save, edit, { overwrite, version: latest.result.version }))) return;
    if (doneHref === undefined) setPending(undefined);
    else router.push(doneHref);
  };

  const changes = pending?.result.changes ?? [];
  return {
    review: (edit) => show(edit, 'none'),
    busy: preview.busy,
    saved: save.succeeded,
    error: preview.error,
    fieldError: preview.fieldError,
    dialog: pending && (
      <ConfirmDialog
        open
        onOpenChange={() => setPending(undefined)}
        {...wordsFor(pending.result)}
        danger={pending.edit.method === 'DELETE'}
        busy={preview.busy || save.busy || save.succeeded}
        error={preview.error ?? save.error}
        onConfirm={() => confirm(pending)}
      >
        {pending.renewed && (
          <Banner tone="warning" title="Not saved yet">
            Someone else saved a change during your review. This is what yours would do now.
          </Banner>
        )}
        {changes.length > 0 && (
          <div
            role="group"
            aria-label="Changes"
            tabIndex={0}
            className="max-h-64 overflow-y-auto rounded-lg border bg-canvas p-3"
          >
            <ChangeList changes={changes.map(({ text }) => text)} />
          </div>
        )}
        <OthersNotice
          others={pending.result.others}
          isFile={basedOn === undefined}
          overwrite={pending.overwrite}
          onChoose={(overwrite) => show(pending.edit, overwrite)}
        />
        {changes.length > 0 && <ImpactNotice result={pending.result} />}
      </ConfirmDialog>
    ),
  };
}

function effectsOf({ changes, others, warnings }: EditResponse): string {
  return JSON.stringify([changes, others.filter(({ conflict }) => conflict), warnings]);
}

function wordsFor({
  changes,
  others,
}: EditResponse): Record<'title' | 'description' | 'confirmLabel', string> {
  if (changes.length > 0) {
    const description = 'Once saved, they hold for the very next event.';
    return { title: 'Review changes', description, confirmLabel: 'Save changes' };
  }
  return others.length > 0
    ? {
        title: 'Nothing to save',
        description: 'The stored catalog would stay as it is.',
        confirmLabel: 'Done',
      }
    : {
        title: 'Nothing has changed',
        description: 'This is the same as the stored catalog.',
        confirmLabel: 'Done',
      };
}
