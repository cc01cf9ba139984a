import type { Catalog, Meter } from '@/lib/domain/catalog/types';
import { invalidField } from '@/lib/domain/errors';

// This family calls the operations of the tokens meter "services".

const WHOLE_METER = 'all';

export function serviceName(operation: string): string {
  return operation === '' ? 'unspecified' : operation;
}

export function serviceTypeOf(catalog: Catalog, operation: string): string {
  const types = new Map(Object.entries(catalog.presentation.reports?.service_types ?? {}));
  return types.get(operation) ?? serviceName(operation);
}

/** The operation that a service type, or an operation's own key, stands for; null for all. */
export function operationOf(catalog: Catalog, meter: Meter, serviceType: string): string | null {
  if (serviceType === WHOLE_METER) return null;
  const keys = meter.operations.map(({ key }) => key);
  const found = keys.find((key) => [serviceTypeOf(catalog, key), key].includes(serviceType));
  if (found !== undefined) return found;
  if (meter.anyOperation) return serviceType;
  const choices = [...keys.map((key) => serviceTypeOf(catalog, key)), WHOLE_METER];
  throw invalidField('service_type', `must be one of ${choices.join(', ')}`);
}

/** The meter's active operations that have no usage, so that a client always finds each one. */
export function unusedOperations(meter: Meter, used: { operation: string }[]): Meter['operations'] {
  return meter.operations.filter(
    ({ key, archived }) => !archived && !used.some(({ operation }) => operation === key),
  );
}
