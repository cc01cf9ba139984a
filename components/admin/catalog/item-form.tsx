'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import type { ApiFailure } from '@/components/ui/call-api';
import { TextField } from '@/components/ui/field';
import { FormError } from '@/components/ui/form-status';
import { LinkButton } from '@/components/ui/link';
import { useDraft, type Draft } from '@/components/ui/use-draft';
import { fieldTitle } from '@/lib/domain/audit/describe-change';
import { useCatalogEdit } from './use-catalog-edit';

export type ItemNoun = 'plan' | 'meter' | 'feature';

interface ItemFormProps<Values> {
  noun: ItemNoun;
  version: number;
  /** Of the stored item; none for a new one. */
  itemKey?: string;
  initial(): Values;
  toBody(values: Values): unknown;
  children(draft: Draft<Values>): ReactNode;
}

/** Adds, replaces or removes one plan, meter or feature, after a review of what that would do. */
export function ItemForm<Values extends { key: string }>(props: ItemFormProps<Values>): ReactNode {
  const { noun, itemKey, initial, toBody, children } = props;
  // The draft does not follow a refresh of the page, so its version must not either.
  const [version] = useState(props.version);
  const listHref = `/admin/${noun}s`;
  const editor = useCatalogEdit(version, listHref);
  const draft: Draft<Values> = useDraft(
    initial,
    (field) =>
      editor.fieldError(field) ?? editor.fieldError(`${noun}s.${draft.values.key}.${field}`),
  );
  const path = itemKey ? `/${noun}s/${itemKey}` : `/${noun}s`;
  return (
    <>
      <form
        // The margin keeps a focused control clear of the buttons, which stick to the bottom.
        className="flex flex-col gap-5 [&_section_:is(input,select,button)]:scroll-mb-28"
        onSubmit={(event) => {
          event.preventDefault();
          void editor.review({
            method: itemKey ? 'PUT' : 'POST',
            path,
            body: toBody(draft.values),
          });
        }}
      >
        {children(draft)}
        <div className="sticky bottom-0 space-y-2 border-t bg-canvas py-3">
          <FormError error={editor.error && withFieldTitle(editor.error)} />
          <div className="flex flex-wrap gap-2">
            <Button type="submit" variant="primary" busy={editor.busy}>
              Review changes
            </Button>
            <LinkButton href={listHref}>Cancel</LinkButton>
            {itemKey && (
              <Button
                variant="ghost"
                className="ml-auto"
                onClick={() => editor.review({ method: 'DELETE', path })}
              >
                Delete
              </Button>
            )}
          </div>
        </div>
      </form>
      {editor.dialog}
    </>
  );
}

/** The field may be out of sight on a long form, so its fault is told beside the button too. */
function withFieldTitle({ message, details }: ApiFailure): { message: string } {
  const fields = details?.issues?.map(({ field }) => field) ?? [details?.field ?? []].flat();
  return {
    message: fields.reduce(
      (text, field) => text.replace(`${field}: `, () => `${fieldTitle(field)}: `),
      message,
    ),
  };
}

interface IdentityFieldsProps {
  draft: Pick<Draft<{ key: string; name: string }>, 'text'>;
  stored: boolean;
}

export function IdentityFields({ draft, stored }: IdentityFieldsProps): ReactNode {
  return (
    <>
      <TextField required label="Name" hint="What customers see." {...draft.text('name')} />
      <TextField
        required
        label="Key"
        disabled={stored}
        autoCapitalize="none"
        spellCheck={false}
        hint={`What the API calls it. ${stored ? 'It never changes.' : 'Use a-z, 0-9, _ and -. It cannot change later.'}`}
        {...draft.text('key')}
      />
    </>
  );
}
