export const SERVICE_KEY = 'hr_service_for_tests_only_0123456789';

/**
 * Calls the API as the holder of `token`. Each method gives `{ status, headers, body }`, with the
 * body parsed when it is JSON. A string or Buffer is sent as it is, and anything else as JSON.
 */
export function apiClient(baseUrl, token?) {
  const send = async (method, path, body?, headers = {}) => {
    const raw = typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(new URL(path, baseUrl), {
      method,
      redirect: 'manual',
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: raw ? body : JSON.stringify(body),
    });
    const isJson = response.headers.get('content-type')?.includes('json');
    return {
      status: response.status,
      headers: response.headers,
      body: isJson ? await response.json() : await response.text(),
    };
  };
  return {
    token,
    send,
    get: (path, headers?) => send('GET', path, undefined, headers),
    post: (path, body?, headers?) => send('POST', path, body, headers),
    put: (path, body?, headers?) => send('PUT', path, body, headers),
    patch: (path, body?, headers?) => send('PATCH', path, body, headers),
    delete: (path, body?, headers?) => send('DELETE', path, body, headers),
  };
}

/** A response's status and error code, for one-line assertions. */
export function outcome({ status, body }) {
  return body.error ? `${status} ${body.error.code}` : String(status);
}
