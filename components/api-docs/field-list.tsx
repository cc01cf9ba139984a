import type { ReactNode } from 'react';
import type { Field } from './describe-schema';
import { Prose } from './prose';

/** A request marks the fields that it needs; a response, those that it may leave out. */
export function FieldList({
  fields,
  side,
}: {
  fields: Field[];
  side: 'request' | 'response';
}): ReactNode {
  return (
    <dl className="divide-y border-t text-[13px]">
      {fields.map(({ name, type, required, description, rules }) => (
        <div key={name} className="grid gap-x-4 gap-y-0.5 py-2 sm:grid-cols-[2fr_3fr]">
          <dt className="min-w-0 font-mono text-xs leading-5 wrap-anywhere">{name}</dt>
          <dd className="min-w-0 text-muted">
            <span className="text-ink">{type}</span>
            {side === 'request' && required && <span className="text-warning">, required</span>}
            {side === 'response' && !required && ', may be absent'}
            {(description || rules.length > 0) && (
              <p>
                <Prose text={[description ?? '', ...rules].join(' ')} />
              </p>
            )}
          </dd>
        </div>
      ))}
    </dl>
  );
}
