import type { Catalog } from '@/lib/domain/catalog/types';

export interface PastCatalog {
  sinceMs: number;
  untilMs: number;
  catalog: Catalog;
}
