import type { ReactNode } from 'react';
import type { Field } from './describe-schema';
import { Prose } from './prose';

/** It styles its rows, so that the hundreds of them on a page carry no classes of their own. */
export function TermList({ children }: { children: ReactNode }): ReactNode {
  return (
    <dl className="divide-y border-t text-[13px] wrap-anywhere *:grid *:gap-x-4 *:gap-y-0.5 *:py-2 sm:*:grid-cols-[2fr_3fr] [&_dt>code]:text-xs [&_p]:text-muted">
      {children}
    </dl>
  );
}

/** A request marks the fields that it needs; a response, those that it may leave out. */
export function FieldList({
  fields,
  side,
}: {
  fields: Field[];
  side: 'request' | 'response';
}): ReactNode {
  return (
    <TermList>
      {fields.map(({ name, type, required, description = '', rules }) => {
        const note = [description, ...rules].join(' ').trim();
        return (
          <div key={name}>
            <dt>
              <code>{name}</code>
            </dt>
            <dd>
              {side === 'response' && !required ? `${type}, may be absent` : type}
              {side === 'request' && required && <span className="text-warning">, required</span>}
              {note && (
                <p>
                  <Prose text={note} />
                </p>
              )}
            </dd>
          </div>
        );
      })}
    </TermList>
  );
}
