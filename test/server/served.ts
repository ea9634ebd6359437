import { randomBytes, randomUUID } from 'node:crypto';
import { expect, onTestFinished } from 'vitest';
import { freePort } from '../../cli/embedded/ports.js';
import { startSandbox } from '../../sandbox/index.js';
import { runCommand, scratchFolder, startCommand } from '../cli/command.js';
import { jsonClient, listen } from '../support/http.js';
import { topUp } from '../support/peer.js';

export const RUNNING = /Waystation is running/;

/** A site that `serve` runs on its embedded servers, with stand-ins for the gateways and for a peer's receiver. */
export async function prepareSite(settings = {}) {
  const [cwd, port, token] = [scratchFolder(), await freePort(), randomBytes(16).toString('hex')];
  const env = { PORT: port, ADMIN_TOKEN: token, ALLOW_SANDBOX: 'true', ALLOWED_NETWORKS: '127.0.0.0/8', ...settings };
  const url = `http://127.0.0.1:${port}`;

  const sandbox = await startSandbox();
  const receiver = Object.assign(await listen(() => ({ body: { ok: receiver.isUp } })), { isUp: true });
  onTestFinished(() => Promise.all([sandbox.close(), receiver.close()]));

  const shop = {
    cwd,
    url,
    sandbox,
    receiver,
    admin: jsonClient(`${url}/api/v1/admin`, { Authorization: `Bearer ${token}` }),
    serve: ({ main = undefined, ...more } = {}) => startCommand(['serve'], { cwd, env: { ...env, ...more }, main }),

    async addMember(balance?) {
      const account = { email: `${randomUUID()}@example.com`, password: randomUUID() };
      const { id } = await shop.admin.post('/buyers', account);
      if (balance) await topUp(shop, id, balance);

      const session = await jsonClient(`${url}/api/v1/shop`).post('/sign-in', account);
      const client = jsonClient(`${url}/api/v1/shop`, { Authorization: `Bearer ${session.token}` });
      return { ...client, balance: async () => (await shop.admin.get(`/buyers/${id}`)).balance };
    },

    cardsToldOf: ({ order_id }) =>
      receiver.requests.filter(({ json }) => json.order_id === order_id).map(({ json }) => json.fulfillment.payload),

    async expectCleanBooks() {
      expect(await runCommand(['audit'], { cwd, env })).toMatchObject({ code: 0 });
    },
  };
  return shop;
}
