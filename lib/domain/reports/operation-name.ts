import type { Meter } from '@/lib/domain/catalog/types';

export function operationName(meter: Meter, operation: string): string {
  if (operation === '')
    return meter.operations.length > 0 || meter.anyOperation ? 'Unspecified' : meter.name;
  return meter.operations.find(({ key }) => key === operation)?.name ?? operation;
}
