import type {
  Budget,
  BudgetChange,
  BudgetRequest,
  Entitlements,
  NewOrganization,
  Organization,
  Subscription,
} from './account-types.js';
import { Batcher, writeEvent, type BatchOptions } from './batcher.js';
import { HeadroomError } from './error.js';
import { Transport, type Call, type TransportOptions } from './transport.js';
import type {
  CheckResult,
  Hold,
  HoldReference,
  HoldRequest,
  Problem,
  Recorded,
  Refused,
  Released,
  Settled,
  Settlement,
  Usage,
  Verdict,
} from './types.js';
import { refusedOrThrow, toAdmitted, toRefusal, toVerdict, type WireVerdict } from './verdicts.js';
import type { Voided, VoidEventRequest, VoidEventsRequest } from './void-types.js';

const BILLING = '/api/v1/billing';

export interface HeadroomOptions extends TransportOptions, BatchOptions {}

type WireCheck = { remaining: number | null } & (
  { allowed: true; warning?: string } | ({ allowed: false } & Problem)
);

/**
 * Make one and share it. Where a method takes `organizationId`, the service key must give it, and
 * an organization's own key may leave it out.
 */
export class Headroom {
  readonly #transport: Transport;
  readonly #batcher: Batcher;

  constructor(options: HeadroomOptions) {
    this.#transport = new Transport(options);
    this.#batcher = new Batcher(this.#transport, options);
  }

  /** Decides and stores usage. Concurrent calls share requests, and each gets its own verdict. */
  track(usage: Usage): Promise<Verdict> {
    return this.#batcher.add(usage);
  }

  /** Resolves once every `track` call made so far has its verdict or its error. */
  flush(): Promise<void> {
    return this.#batcher.flush();
  }

  /** The decision that `track` would make, with nothing stored or reserved. */
  async check(usage: Usage): Promise<CheckResult> {
    const json = writeEvent(usage, usage.id);
    try {
      const call: Call = { method: 'POST', path: `${BILLING}/check`, json, readOnly: true };
      const { body } = await this.#transport.send<WireCheck>(call);
      if (body.allowed) return body;
      return { allowed: false, remaining: body.remaining, error: toRefusal(body) };
    } catch (error) {
      return { allowed: false, remaining: 0, error: refusedOrThrow(error, '').error };
    }
  }

  /** Reserves units against the quota and the cap, for work whose cost is known only afterwards. */
  async hold(request: HoldRequest): Promise<Hold | Refused> {
    const id = request.id ?? crypto.randomUUID();
    if (id === '.' || id === '..') {
      throw new TypeError(`Headroom: a hold with the id "${id}" has no address to settle it at.`);
    }
    const event = { ...request, id };
    try {
      return await this.#placeHold(event, id !== request.id);
    } catch (error) {
      throw error instanceof HeadroomError ? new HeadroomError(error, { event }) : error;
    }
  }

  /** Charges up to the held quantity and frees the rest. Any excess is decided as a new event. */
  async settle(hold: HoldReference, settlement: Settlement): Promise<Settled | Refused> {
    try {
      const { body, replyLost } = await this.#transport.send<Recorded & { excess?: WireVerdict }>({
        method: 'POST',
        path: `${holdPath(hold)}/settle`,
        organizationId: hold.organization_id,
        json: JSON.stringify(settlement),
      });
      const { excess, ...held } = body;
      const attempt = { id: excess?.id ?? hold.id, ownId: false, replyLost };
      return {
        ...toAdmitted(held, attempt),
        ...(excess && { excess: toVerdict(excess, attempt) }),
      };
    } catch (error) {
      return refusedOrThrow(error, hold.id);
    }
  }

  async release(hold: HoldReference): Promise<Released | Refused> {
    const { id, organization_id: organizationId } = hold;
    try {
      await this.#transport.send({ method: 'DELETE', path: holdPath(hold), organizationId });
      return { allowed: true, id, status: 'released' };
    } catch (error) {
      return refusedOrThrow(error, id);
    }
  }

  /** Service key only. Prices the event's period again as if it had never been sent. */
  voidEvent(id: string, request: VoidEventRequest): Promise<Voided> {
    const path = `${BILLING}/events/${encodeURIComponent(id)}/void`;
    return this.#change({ method: 'POST', path, json: JSON.stringify(request) });
  }

  /** Service key only. The same for every event that matches the filter. */
  voidEvents(request: VoidEventsRequest): Promise<Voided> {
    return this.#change({
      method: 'POST',
      path: `${BILLING}/voids`,
      json: JSON.stringify(request),
    });
  }

  /** Service key only. An id that exists already is the error `ALREADY_EXISTS`. */
  createOrganization(organization: NewOrganization): Promise<Organization> {
    const json = JSON.stringify(organization);
    return this.#change({ method: 'POST', path: '/api/v1/admin/organizations', json });
  }

  /** The plan's features and limits, with any overrides, and what has been used. */
  entitlements(organizationId?: string): Promise<Entitlements> {
    return this.#read(`${BILLING}/entitlements`, organizationId);
  }

  subscription(organizationId?: string): Promise<Subscription> {
    return this.#read(`${BILLING}/subscription`, organizationId);
  }

  budget(organizationId?: string): Promise<Budget> {
    return this.#read(`${BILLING}/budget`, organizationId);
  }

  /** Replaces the whole budget. It holds for the very next event. */
  setBudget(budget: BudgetRequest): Promise<Budget> {
    return this.#change({
      method: 'POST',
      path: `${BILLING}/budget`,
      json: JSON.stringify(budget),
    });
  }

  /** Changes only the fields given. */
  updateBudget(change: BudgetChange): Promise<Budget> {
    const json = JSON.stringify(change);
    return this.#change({ method: 'PATCH', path: `${BILLING}/budget`, json });
  }

  removeBudget(organizationId?: string): Promise<Budget> {
    return this.#change({ method: 'DELETE', path: `${BILLING}/budget`, organizationId });
  }

  async #placeHold(event: HoldRequest & { id: string }, ownId: boolean): Promise<Hold | Refused> {
    const { id } = event;
    try {
      const { body, replyLost } = await this.#transport.send<
        Recorded & Pick<Hold, 'organization_id' | 'expires_at'>
      >({ method: 'POST', path: `${BILLING}/holds`, json: JSON.stringify(event) });
      return {
        ...body,
        ...toAdmitted(body, { id, ownId, replyLost }),
        settle: (settlement) => this.settle(body, settlement),
        release: () => this.release(body),
      };
    } catch (error) {
      return refusedOrThrow(error, id);
    }
  }

  async #read<Body>(path: string, organizationId?: string): Promise<Body> {
    const call: Call = { method: 'GET', path, organizationId, readOnly: true };
    return (await this.#transport.send<Body>(call)).body;
  }

  /** The key makes a retry replay the first answer, so that it cannot undo a later change. */
  async #change<Body>(call: Call): Promise<Body> {
    return (await this.#transport.send<Body>({ ...call, idempotencyKey: crypto.randomUUID() }))
      .body;
  }
}

function holdPath({ id }: HoldReference): string {
  return `${BILLING}/holds/${encodeURIComponent(id)}`;
}
