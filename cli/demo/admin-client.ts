export interface AdminClient {
  get<Reply>(path: string): Promise<Reply>;
  post<Reply = { id: number }>(path: string, body?: unknown): Promise<Reply>;
  put<Reply>(path: string, body: unknown): Promise<Reply>;
  patch<Reply>(path: string, body: unknown): Promise<Reply>;
}

/** The demo sets its sites up as an operator would, with the requests that curl could send. */
export function adminClient(siteUrl: string, token: string): AdminClient {
  async function send<Reply>(method: string, path: string, body?: unknown): Promise<Reply> {
    const url = `${siteUrl}/api/v1/admin${path}`;
    const reply = await fetch(url, {
      method,
      headers: { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    const text = await reply.text();
    if (!reply.ok) throw new Error(`${method} ${url} answered ${reply.status}: ${text}`);
    return JSON.parse(text);
  }

  return {
    get: (path) => send('GET', path),
    post: (path, body) => send('POST', path, body),
    put: (path, body) => send('PUT', path, body),
    patch: (path, body) => send('PATCH', path, body),
  };
}
