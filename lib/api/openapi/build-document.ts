import type { Declaration } from '@/lib/api/declaration';
import { buildOperation } from './build-operation';
import { sharedComponents } from './components';
import { TAGS } from './tags';
import { topicOf } from './topics';
import type { OpenApiDocument } from './types';

const METHOD_ORDER = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

export function buildDocument(declarations: Declaration[], serverUrl: string): OpenApiDocument {
  const components = sharedComponents();
  const paths: OpenApiDocument['paths'] = {};
  for (const declaration of declarations.toSorted(inReadingOrder)) {
    const { method, path } = splitRoute(declaration);
    (paths[path] ??= {})[method.toLowerCase()] = buildOperation(declaration, components.responses);
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'Headroom API',
      version: '1',
      description:
        'Meter usage, cap spending and manage subscriptions. Requests and answers are JSON, times are UTC, and money is US dollars.',
    },
    servers: [{ url: serverUrl }],
    tags: TAGS,
    paths,
    components,
  };
}

export function splitRoute({ route }: Declaration): { method: string; path: string } {
  const [method = '', path = ''] = route.split(' ');
  return { method, path };
}

/** By family, topic, path and method. */
function inReadingOrder(a: Declaration, b: Declaration): number {
  const rank = ({ family }: Declaration): number => TAGS.findIndex(({ name }) => name === family);
  const [first, second] = [splitRoute(a), splitRoute(b)];
  return (
    rank(a) - rank(b) ||
    topicOf(a.family, first.path).rank - topicOf(b.family, second.path).rank ||
    first.path.localeCompare(second.path, 'en') ||
    METHOD_ORDER.indexOf(first.method) - METHOD_ORDER.indexOf(second.method)
  );
}
