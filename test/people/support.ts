import { createHmac, randomInt, randomUUID } from 'node:crypto';
import { base32nopad } from '@scure/base';
import { jsonClient } from '../support/http.js';
import { startSite } from '../support/site.js';

export const PASSWORD = 'correct horse 电池';
export const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;

/** A site with no worker, whose clock stands still until `pass` moves it, and which believes `X-Forwarded-For`. */
export async function startClockedSite(env = {}) {
  let time = Date.now();
  const now = () => new Date(time);
  const running = await startSite({ worker: false, now, env: { TRUSTED_PROXIES: '127.0.0.0/8', ...env } });

  return Object.assign(running, {
    pass(ms) {
      time += ms;
    },
  });
}

export const adminAs = (shop, token?) =>
  jsonClient(`${shop.url}/api/v1/admin`, token && { Authorization: `Bearer ${token}` });

/** Each in a /64 of its own, out of the range kept for documentation. */
export const newAddress = () => `2001:db8:${randomInt(65_536).toString(16)}:${randomInt(65_536).toString(16)}::1`;

export const from = (address) => ({ 'X-Forwarded-For': address });

export async function addOperator(shop, role) {
  const account = { username: randomUUID(), password: PASSWORD };
  const { id } = await shop.admin.post('/operators', { ...account, role });
  const signIn = (fields = {}) => adminAs(shop).send('POST', '/sign-in', { ...account, ...fields }, from(newAddress()));
  const { token } = (await signIn()).body;
  return { id, account, token, signIn, ...adminAs(shop, token) };
}

export async function registerBuyer(shop) {
  const account = { email: `${randomUUID()}@example.com`, password: PASSWORD };
  const { body } = await shop.shop().send('POST', '/register', account, from(newAddress()));
  const signIn = (fields = {}) => shop.shop().send('POST', '/sign-in', { ...account, ...fields }, from(newAddress()));
  return { id: body.buyer.id, account, token: body.token, signIn, ...shop.shop(body.token) };
}

/** RFC 6238, written apart from the product's library. */
export function codeAt(secret, date) {
  const counter = Buffer.alloc(8);
  counter.writeBigUInt64BE(BigInt(Math.floor(date.getTime() / 30_000)));
  const digest = createHmac('sha1', base32nopad.decode(secret)).update(counter).digest();
  return String((digest.readUInt32BE(digest[19] & 15) & 0x7fffffff) % 1_000_000).padStart(6, '0');
}

export async function outcome(reply) {
  const { status, body } = await reply;
  return status === 200 ? 'ok' : `${status} ${body.error_code}`;
}

/** Makes `count` attempts at once, and counts each outcome. */
export async function tally(count, attempt) {
  const counts = {};
  for (const each of await Promise.all(Array.from({ length: count }, (_, index) => outcome(attempt(index))))) {
    counts[each] = (counts[each] ?? 0) + 1;
  }
  return counts;
}
