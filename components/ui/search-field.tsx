'use client';

import { useState, type ComponentProps, type ReactNode } from 'react';
import { TextField } from './field';

type SearchFieldProps = ComponentProps<typeof TextField> & {
  /** What the address holds. */ searched?: string;
};

/** Follows the address without a new `key`, which would cost it the focus after each search. */
export function SearchField({ searched = '', ...field }: SearchFieldProps): ReactNode {
  const [state, setState] = useState({ searched, typed: searched });
  if (state.searched !== searched) setState({ searched, typed: searched });
  return (
    <TextField
      {...field}
      hideLabel
      type="search"
      value={state.typed}
      onChange={({ target }) => setState({ searched, typed: target.value })}
    />
  );
}
