import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';

/** A JSON client. `client.post(...)` returns the body and throws unless it is a 200; `client.send(...)` never throws. */
export function jsonClient(baseUrl, headers = {}) {
  async function send(method, path, body?, extraHeaders = {}) {
    const isRaw = typeof body === 'string' || Buffer.isBuffer(body);
    const response = await fetch(baseUrl + path, {
      method,
      headers: {
        ...(body !== undefined && !isRaw && { 'Content-Type': 'application/json' }),
        ...headers,
        ...extraHeaders,
      },
      body: isRaw ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  }

  const expectingSuccess = (method) => async (path, body?) => {
    const reply = await send(method, path, body);
    if (reply.status !== 200) throw new Error(`${method} ${path}: ${reply.status} ${JSON.stringify(reply.body)}`);
    return reply.body;
  };

  return {
    send,
    get: expectingSuccess('GET'),
    post: expectingSuccess('POST'),
    put: expectingSuccess('PUT'),
    patch: expectingSuccess('PATCH'),
    delete: expectingSuccess('DELETE'),
  };
}

/**
 * Someone else's server on loopback. `answer(request)` returns `{ status, headers, body }`, or `'drop'` to cut the
 * connection. `requests` keeps all that came.
 */
export async function listen(answer) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const raw = await buffer(incoming).catch(() => Buffer.alloc(0));
    const isJson = incoming.headers['content-type']?.includes('json') && raw.length > 0;
    const request = {
      method: incoming.method,
      url: incoming.url,
      headers: incoming.headers,
      raw,
      json: isJson ? JSON.parse(raw.toString()) : undefined,
    };
    requests.push(request);

    const reply = await answer(request);
    if (reply === 'drop') return incoming.socket.destroy();
    const isRaw = typeof reply.body === 'string' || Buffer.isBuffer(reply.body);
    response.writeHead(reply.status ?? 200, reply.headers).end(isRaw ? reply.body : JSON.stringify(reply.body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
