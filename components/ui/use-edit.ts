'use client';

import { useRouter } from 'next/navigation';
import { useState } from 'react';
import type { ApiFailure } from './call-api';
import { useMutation, type Mutation } from './use-api';

/** A record's fields as the API spells them. */
export type Fields = Record<string, string | number | boolean | null>;

interface Conflict {
  /** The fields that someone else has changed too. */
  conflicts: string[];
  stored: Fields;
}

interface Edit extends Mutation<unknown> {
  /** Patches the fields that differ from `seen`, each with the value that it is meant to replace. */
  save(path: string, fields: { seen: Fields; edited: Fields }): Promise<boolean>;
  /** Set once the editor has been shown both values, so that saving again replaces the other's. */
  conflict?: ApiFailure;
  /** Forgets the conflicts too, for a form that starts again from what is stored. */
  restart(): void;
}

/** For a form that changes a stored record, which others may change while it is open. */
export function useEdit(): Edit {
  const router = useRouter();
  const [shown, setShown] = useState<Conflict[]>([]);
  const mutation = useMutation({
    onFailure({ code, details }) {
      if (code !== 'EDIT_CONFLICT' || !details?.stored) return;
      setShown([...shown, details as unknown as Conflict]);
      router.refresh();
    },
  });
  const conflict = mutation.error?.code === 'EDIT_CONFLICT' ? mutation.error : undefined;
  return {
    ...mutation,
    conflict,
    errorBeyond: (...fields) => (conflict ? undefined : mutation.errorBeyond(...fields)),
    async save(path, { seen: atFirst, edited }) {
      const seen = shown.reduce(afterSeeing, atFirst);
      const changed = Object.entries(edited).filter(([field, value]) => value !== seen[field]);
      const expected = Object.fromEntries(changed.map(([field]) => [field, seen[field]]));
      const saved =
        (await mutation.run('PATCH', path, { ...Object.fromEntries(changed), expected })) !==
        undefined;
      if (saved) setShown([]);
      return saved;
    },
    restart() {
      mutation.reset();
      setShown([]);
    },
  };
}

/** A field that is no longer stored is left out, and so is sent whether or not it was edited. */
function afterSeeing(seen: Fields, { conflicts, stored }: Conflict): Fields {
  return Object.fromEntries(
    Object.entries(stored).map(([field, value]) => [
      field,
      conflicts.includes(field) || seen[field] === undefined ? value : seen[field],
    ]),
  );
}
