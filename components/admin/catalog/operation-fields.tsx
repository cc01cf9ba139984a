'use client';

import { ArrowDown, ArrowUp, Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { COUNT_FIELD, countText, moved } from '@/components/admin/form-text';
import { Button } from '@/components/ui/button';
import { Checkbox, TextField } from '@/components/ui/field';
import { draftOf } from '@/components/ui/use-draft';
import type { Operation } from '@/lib/domain/catalog/types';

export interface OperationValues {
  /** Stays the same while the key is typed and the rows are moved. */
  row: number;
  stored: boolean;
  key: string;
  name: string;
  weight: string;
  archived: boolean;
}

export function operationValues(operation: Operation, row: number): OperationValues {
  return { ...operation, row, stored: true, weight: countText(operation.weight) };
}

interface OperationFieldsProps {
  operations: OperationValues[];
  onChange(operations: OperationValues[]): void;
  errorOf(field: string): string | undefined;
}

export function OperationFields({
  operations,
  onChange,
  errorOf,
}: OperationFieldsProps): ReactNode {
  const add = (): void => {
    const row = Math.max(-1, ...operations.map(({ row }) => row)) + 1;
    onChange([
      ...operations,
      { row, stored: false, key: '', name: '', weight: '1', archived: false },
    ]);
  };
  return (
    <div className="space-y-4 lg:space-y-2">
      {operations.map((operation, index) => {
        const draft = draftOf(
          operation,
          (changed) => onChange(operations.with(index, changed)),
          (field) => errorOf(`operations.${index}.${field}`),
        );
        const title = operation.name || 'new operation';
        // On a wide screen the first row's labels head the columns.
        const field = { required: true, className: index > 0 ? 'lg:[&>label]:sr-only' : undefined };
        const move = (step: number): void => onChange(moved(operations, index, step));
        return (
          <div
            key={operation.row}
            role="group"
            aria-label={`Operation ${index + 1}`}
            className="grid grid-cols-1 items-end gap-3 sm:grid-cols-2 max-lg:border-b max-lg:pb-4 lg:grid-cols-[1fr_1fr_7rem_auto]"
          >
            <TextField
              label="Key"
              disabled={operation.stored}
              autoFocus={!operation.stored}
              {...field}
              {...draft.text('key')}
            />
            <TextField label="Name" {...field} {...draft.text('name')} />
            <TextField label="Weight" {...field} {...COUNT_FIELD} {...draft.text('weight')} />
            <div className="flex min-h-9 flex-wrap items-center gap-1">
              <Checkbox label="Archived" className="mr-auto pr-2" {...draft.flag('archived')} />
              <Button
                size="sm"
                variant="ghost"
                aria-label={`Move ${title} up`}
                disabled={index === 0}
                onClick={() => move(-1)}
              >
                <ArrowUp />
              </Button>
              <Button
                size="sm"
                variant="ghost"
                aria-label={`Move ${title} down`}
                disabled={index === operations.length - 1}
                onClick={() => move(1)}
              >
                <ArrowDown />
              </Button>
              <Button
                size="sm"
                variant="ghost"
                aria-label={`Remove ${title}`}
                onClick={() => onChange(operations.toSpliced(index, 1))}
              >
                <Trash2 />
              </Button>
            </div>
          </div>
        );
      })}
      <Button size="sm" onClick={add}>
        <Plus /> Add operation
      </Button>
    </div>
  );
}
