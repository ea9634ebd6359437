import { randomUUID } from 'node:crypto';
import { listen } from '../../support/http.js';
import { insistOn, press, read } from '../insist.js';
import { addOwnChannel, noteSight, until } from './stage.js';

const FROM = 'TNkWkFXJwjofrpZn9W1txQsfVBB6yVwGQf';
const TO = '0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed';
const APPROVE = 1;

const entry = (id, amount, fields?) => ({ id, fromAddress: FROM, toAddress: TO, amount, chainId: '56', ...fields });

/**
 * 1BitPay's list of transfers to sign, which holds whatever an actor puts there. `failsUntil` has, for a transfer, the
 * time up to which signatures get a 502. That goes by when each was sent, since the proxy may hold one back.
 */
async function startSigningGateway() {
  const gateway = { list: [], failsUntil: new Map(), tried: new Set(), approved: [] };

  const server = await listen(({ url, headers, json }) => {
    if (url.endsWith('/approve') && json.status === APPROVE) {
      gateway.tried.add(json.id);
      if (Number(headers.timestamp) <= (gateway.failsUntil.get(json.id) ?? 0)) return { status: 502, body: '' };
      gateway.approved.push(json.id);
      gateway.list = gateway.list.filter(({ id }) => id !== json.id);
    }
    return { body: { code: 200, data: { total: gateway.list.length, list: gateway.list } } };
  });
  return Object.assign(gateway, server);
}

/** An owner takes back two approvals that could not be sent, and the gateway goes on asking, in several forms. */
export async function coSigning(stage) {
  const { admin, owner } = stage.world.source;
  const gateway = await startSigningGateway();
  stage.servers.push(gateway);
  const baseUrl = await stage.proxyTo(gateway.url);
  const { id: channelId } = await addOwnChannel(stage, '1bitpay', { settings: { baseUrl } });
  await admin.put(`/channels/${channelId}/cosigner`, { signs: true, sign_every_seconds: 86_400 });

  function authorise(amount) {
    const transfer = { channel_id: channelId, to_address: TO, chain_id: '56', amount, idempotency_key: randomUUID() };
    return insistOn(() => owner.send('POST', '/authorised-transfers', transfer));
  }

  const runUntil = (what, isDone) =>
    until(what, async () => {
      if (isDone()) return true;
      await press(owner, `/channels/${channelId}/cosigner/run`);
      return false;
    });

  async function listWhileSigningFails(id, amount) {
    const authorisation = await authorise(amount);
    gateway.failsUntil.set(id, Number.POSITIVE_INFINITY);
    gateway.list.push(entry(id, amount));
    await runUntil(`a signature of transfer ${id}`, () => gateway.tried.has(id));
    return authorisation;
  }

  /** It is refused for as long as a signature is on its way. */
  async function takeBack(id, path) {
    await until(path, async () => {
      const { status, body } = await press(owner, path);
      if (status !== 200 && body.error_code !== 'being_signed') throw new Error(`${path}: ${JSON.stringify(body)}`);
      return status === 200;
    });
    gateway.failsUntil.set(id, Date.now());
  }

  /** The list is signed in order, so all that stands before this transfer has had its turn. */
  async function signOneMore(id, amount) {
    await authorise(amount);
    gateway.list.push(entry(id, amount));
    await runUntil(`the approval of transfer ${id}`, () => gateway.approved.includes(id));
  }

  return async () => {
    const note = (scene, fields) => noteSight(stage, scene, { channelId, approved: gateway.approved, ...fields });

    const authorisation = await listWhileSigningFails(1, '10');
    await takeBack(1, `/authorised-transfers/${authorisation.id}/revoke`);
    note('a withdrawn approval', { ids: [1] });

    // These stay open, and would cover each form in which the rejected transfer comes back.
    await listWhileSigningFails(2, '20');
    await Promise.all(['20', '999'].map(authorise));
    const { items } = await read(owner, `/signature-requests?channel_id=${channelId}`);
    await takeBack(2, `/signature-requests/${items.find(({ transfer_id }) => transfer_id === '2').id}/reject`);
    note('a rejected transfer', { ids: [2, 3] });
    gateway.list.push(entry(2, '20.00'), entry(2, '20', { toAddress: TO.toLowerCase() }), entry(2, '999'));
    gateway.list.push(entry(3, '20'));
    await signOneMore(4, '40');

    await authorise('50');
    gateway.list.unshift(entry(5, '50', { fromAddress: null }));
    note('an unreadable transfer', { id: 5, nextId: 6 });
    await signOneMore(6, '60');
  };
}
