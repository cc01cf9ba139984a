import { findPlan } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { readTenure } from '@/lib/domain/tenure';
import { readOverrides, termsOf, type StoredTerms, type Terms } from '@/lib/domain/terms';

export interface PastCatalog {
  sinceMs: number;
  untilMs: number;
  catalog: Catalog;
}

export interface TermsRecord extends StoredTerms {
  suspendedAt: Date | null;
  /** Infinity for the present one. */
  untilMs: number;
}

export interface TermsHistory {
  createdAtMs: number;
  present: TermsRecord;
  /** Oldest first, and only as far back as the instants at hand. */
  past: TermsRecord[];
  catalog: PastCatalog;
  pastCatalogs: PastCatalog[];
}

/** A time in which nothing about an organization's terms changed. */
export interface Stint {
  terms: Terms;
  catalog: Catalog;
  suspendedAt: Date | null;
  sinceMs: number;
  /** Other instants that have this stint. There may be more. */
  fromMs: number;
  toMs: number;
}

/** The plan, overrides and standing in force at an instant. */
export function stintAt(history: TermsHistory, at: Date, now: Date): Stint {
  const [ms, nowMs] = [at.getTime(), now.getTime()];
  // By `now`, not by their dates: the instance that wrote them may have a clock that runs ahead.
  if (ms >= nowMs) {
    const stint = stintOf(history.present, history.catalog, at);
    return { ...stint, fromMs: Math.max(nowMs, Math.min(stint.fromMs, ms)) };
  }
  const record = history.past.find(({ untilMs }) => ms < untilMs) ?? history.present;
  const version = history.pastCatalogs.find(({ untilMs }) => ms < untilMs) ?? history.catalog;
  const known = findPlan(version.catalog, record.planKey ?? version.catalog.defaultPlanKey);
  if (ms >= history.createdAtMs && known) {
    const stint = stintOf(record, version, at);
    return {
      ...stint,
      fromMs: Math.max(stint.fromMs, history.createdAtMs),
      toMs: Math.min(stint.toMs, nowMs),
    };
  }
  // Usage from before the organization was here had no terms of its own.
  const toMs = ms < history.createdAtMs ? Math.min(history.createdAtMs, nowMs) : ms + 1;
  return { ...stintAt(history, now, now), fromMs: ms < history.createdAtMs ? -Infinity : ms, toMs };
}

function stintOf(record: TermsRecord, version: PastCatalog, at: Date): Stint {
  const { sinceMs, fee, trialEndMs } = readTenure(record.tenure);
  const { allowances } = readOverrides(record);
  const expiries = Object.values(allowances).flatMap(({ expires_at }) =>
    expires_at ? Date.parse(expires_at) : [],
  );
  const turns = [
    ...expiries,
    fee?.endMs ?? Infinity,
    trialEndMs ?? Infinity,
    record.suspendedAt?.getTime() ?? Infinity,
  ];
  const fromMs = Math.max(sinceMs, version.sinceMs, ...turns.filter((ms) => ms <= at.getTime()));
  return {
    terms: termsOf(version.catalog, record, at),
    catalog: version.catalog,
    suspendedAt: record.suspendedAt,
    sinceMs: fromMs,
    fromMs,
    toMs: Math.min(record.untilMs, version.untilMs, ...turns.filter((ms) => ms > at.getTime())),
  };
}
