import type { ApiCall } from './api';

export interface Fault {
  /**
   * "lost_reply" does the work and then drops the connection. "trickle" keeps sending an answer
   * that never ends. A number is a status to answer.
   */
  how: 'unreachable' | 'hang' | 'trickle' | 'lost_reply' | number;
  /** Tested against "POST /v1/invoices", or given the call. Every call when left out. */
  match?: RegExp | ((call: ApiCall) => boolean);
  /** Until healed when left out. The SDK's own retries count. */
  times?: number;
}

/** Failures that a test has asked for. They belong to one instance's server. */
export class Faults {
  private active: Required<Fault>[] = [];

  add({ how, match = /./, times = Infinity }: Fault): void {
    this.active.push({ how, match, times });
  }

  clear(): void {
    this.active = [];
  }

  take(call: ApiCall): Fault['how'] | undefined {
    const fault = this.active.find(
      ({ match, times }) =>
        times > 0 &&
        (typeof match === 'function' ? match(call) : match.test(`${call.method} ${call.path}`)),
    );
    if (fault) fault.times--;
    return fault?.how;
  }
}
