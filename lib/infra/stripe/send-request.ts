import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import Stripe from 'stripe';

export type HttpClient = NonNullable<Stripe.StripeConfig['httpClient']>;

/**
 * One request, read whole within its timeout. The SDK's own client times only silence on an open
 * connection, so it waits on for a host that never accepts, or an answer that trickles.
 */
export const sendRequest: HttpClient['makeRequest'] = async (
  host,
  port,
  path,
  method,
  headers,
  body,
  protocol,
  timeoutMs,
) => {
  const signal = AbortSignal.timeout(timeoutMs);
  const transport = protocol === 'http' ? http : https;
  const request = transport.request({ host, port, path, method, headers, signal });
  // Once the answer has begun, reading it is what reports a failure.
  request.on('error', () => {}).end(body);
  try {
    const [response] = (await once(request, 'response')) as [http.IncomingMessage];
    const answer = await text(response);
    return {
      getStatusCode: () => response.statusCode ?? 0,
      getHeaders: () => response.headers as Record<string, string>,
      getRawResponse: () => response,
      toJSON: async () => JSON.parse(answer),
      toStream() {
        throw new Error('No request to Stripe streams its answer.');
      },
    };
  } catch (error) {
    throw signal.aborted ? Stripe.HttpClient.makeTimeoutError() : error;
  }
};
