import type { Declaration } from '@/lib/api/declaration';
import type { RouteHandler } from '@/lib/api/define-route';
import { buildDocument } from '@/lib/api/openapi/build-document';
import type { OpenApiDocument } from '@/lib/api/openapi/types';
import { defineResource } from '@/lib/services/context';

const ROUTE_FILES = import.meta.glob<Record<string, Partial<RouteHandler>>>('/app/api/**/route.ts');

async function loadDeclarations(): Promise<Declaration[]> {
  const modules = await Promise.all(Object.values(ROUTE_FILES).map((load) => load()));
  return modules.flatMap((exports) =>
    Object.values(exports).flatMap(({ declaration }) => declaration ?? []),
  );
}

/** The OpenAPI document of every route file, so that no route can be left out of it. */
export const getApiDocument = defineResource(
  'api-document',
  async (ctx): Promise<OpenApiDocument> =>
    buildDocument(await loadDeclarations(), ctx.config.appUrl),
);
