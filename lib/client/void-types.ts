export interface VoidEventRequest {
  organization_id: string;
  /** The customer sees it in their activity. */
  reason: string;
  /** Answers with what it would do, and changes nothing. */
  dry_run?: boolean;
}

export interface VoidEventsRequest extends Omit<VoidEventRequest, 'organization_id'> {
  /** Every organization when left out. */
  organization_id?: string;
  /** At least one field. Times are ISO 8601, and `to` is not itself included. */
  filter: { import_id?: string; meter?: string; operation?: string; from?: string; to?: string };
}

export interface Voided {
  /** Without those that were voided before. */
  events: number;
  units: number;
  /** By how much the charges fell, in exact decimal dollars. */
  credited: string;
}
