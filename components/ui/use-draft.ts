'use client';

import { useState, type ChangeEvent } from 'react';

type KeysOf<Values, Type> = {
  [Key in keyof Values]: Values[Key] extends Type ? Key : never;
}[keyof Values] &
  string;

/** A form's values, or a part of them, with the props that tie a control to each. */
export interface Draft<Values> {
  values: Values;
  set(change: Partial<Values>): void;
  text(name: KeysOf<Values, string>): {
    value: string;
    error?: string;
    onChange(event: { target: { value: string } }): void;
  };
  flag(name: KeysOf<Values, boolean>): {
    checked: boolean;
    onChange(event: ChangeEvent<HTMLInputElement>): void;
  };
  /** What the API said of a field. Values are named as the API names them. */
  errorOf(field: string): string | undefined;
}

export function draftOf<Values>(
  values: Values,
  replace: (values: Values) => void,
  errorOf: Draft<Values>['errorOf'],
): Draft<Values> {
  return {
    values,
    errorOf,
    set: (change) => replace({ ...values, ...change }),
    text: (name) => ({
      value: values[name] as string,
      error: errorOf(name),
      onChange: ({ target }) => replace({ ...values, [name]: target.value }),
    }),
    flag: (name) => ({
      checked: values[name] as boolean,
      onChange: ({ target }) => replace({ ...values, [name]: target.checked }),
    }),
  };
}

export function useDraft<Values>(
  initial: () => Values,
  errorOf: Draft<Values>['errorOf'],
): Draft<Values> {
  const [values, replace] = useState(initial);
  return draftOf(values, replace, errorOf);
}
