'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { TextField } from '@/components/ui/field';
import { FormError, FormSuccess } from '@/components/ui/form-status';
import { useCatalogEdit } from './use-catalog-edit';

export function ApplyFileForm(): ReactNode {
  const editor = useCatalogEdit();
  const [file, setFile] = useState<File>();
  return (
    <>
      <form
        className="space-y-3"
        onSubmit={(event) => {
          event.preventDefault();
          void editor.review({ method: 'PUT', path: '', body: file });
        }}
      >
        <TextField
          required
          type="file"
          accept=".json,application/json"
          label="Catalog file"
          hint="JSON, up to 2 MB. Choose it again after each edit."
          className="[&_input]:file:mr-3 [&_input]:file:font-medium [&_input]:file:text-accent"
          // A browser reports no change when the same file is chosen twice.
          onClick={({ currentTarget }) => (currentTarget.value = '')}
          onChange={({ target }) => setFile(target.files?.[0])}
        />
        <FormError error={editor.error} />
        <div className="flex items-center gap-3">
          <Button type="submit" variant="primary" busy={editor.busy}>
            Review changes
          </Button>
          <FormSuccess>{editor.saved && 'Applied'}</FormSuccess>
        </div>
      </form>
      {editor.dialog}
    </>
  );
}
