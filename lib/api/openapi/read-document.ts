import type { Family } from '@/lib/api/declaration';
import { topicOf } from './topics';
import type { OpenApiDocument, Operation, Parameter, Reference, ResponseObject } from './types';

/** An operation with its place in the document, and its references followed. */
export interface Endpoint extends Omit<Operation, 'parameters' | 'responses'> {
  method: string;
  path: string;
  topic?: string;
  parameters: Parameter[];
  responses: (ResponseObject & { status: number })[];
}

export function endpointsOf(document: OpenApiDocument, family: Family): Endpoint[] {
  const { parameters, responses } = document.components;
  return Object.entries(document.paths).flatMap(([path, operations]) =>
    Object.entries(operations)
      .filter(([, { tags }]) => tags.includes(family))
      .map(([method, operation]) => ({
        ...operation,
        method: method.toUpperCase(),
        path,
        topic: topicOf(family, path).topic,
        parameters: operation.parameters.map((parameter) => follow(parameter, parameters)),
        responses: Object.entries(operation.responses).map(([status, response]) => ({
          ...follow(response, responses),
          status: Number(status),
        })),
      })),
  );
}

function follow<T extends object>(item: T | Reference, shared: Record<string, T>): T {
  if (!('$ref' in item)) return item;
  const found = shared[item.$ref.slice(item.$ref.lastIndexOf('/') + 1)];
  if (!found) throw new Error(`The OpenAPI document has nothing at ${item.$ref}.`);
  return found;
}
