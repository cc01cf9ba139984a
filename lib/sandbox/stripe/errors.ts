interface ErrorBody {
  type: 'invalid_request_error' | 'card_error' | 'idempotency_error' | 'api_error';
  code?: string;
  decline_code?: string;
  param?: string;
}

/** An answer other than 200, in Stripe's shape. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly fields: ErrorBody = { type: 'invalid_request_error' },
    /** Whether what the request changed before it failed is stored, as a failed attempt to pay is. */
    readonly keepsChanges = false,
  ) {
    super(message);
  }

  get body(): unknown {
    return { error: { ...this.fields, message: this.message } };
  }
}

export function invalid(message: string, param?: string, code?: string): Refusal {
  return new Refusal(400, message, { type: 'invalid_request_error', param, code });
}

/** 404 for the id in the path, and 400 for one that a parameter names. */
export function missing(kind: string, id: string, param?: string): Refusal {
  return new Refusal(param ? 400 : 404, `No such ${kind}: '${id}'`, {
    type: 'invalid_request_error',
    code: 'resource_missing',
    param: param ?? 'id',
  });
}

/** For what Stripe allows but this simulator does not model. */
export function unsupported(what: string, param?: string): Refusal {
  return invalid(`The simulator does not model ${what}.`, param);
}
