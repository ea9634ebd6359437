import { randomUUID } from 'node:crypto';
import { jsonClient } from '../support/http.js';
import { insistOn } from './insist.js';

const bearer = (token) => ({ Authorization: `Bearer ${token}` });

/** Each try has an email of its own, because one whose reply was lost may have taken it. */
export async function addAccount(staff) {
  const password = randomUUID();
  const { id, email } = await insistOn(() =>
    staff.send('POST', '/buyers', { email: `${randomUUID()}@example.com`, password }),
  );
  return { id, email, password };
}

export async function signIn(shop, { id, email, password }) {
  const { token } = await insistOn(() => shop.shop().send('POST', '/sign-in', { email, password }));
  const client = jsonClient(`${shop.url}/api/v1/shop`, bearer(token));
  return { id, ...client, order: (items, fields) => client.send('POST', '/orders', { items, ...fields }) };
}

export function adjust(staff, { id }, amount) {
  const adjustment = { amount, reason: 'A fault run', idempotency_key: randomUUID() };
  return insistOn(() => staff.send('POST', `/buyers/${id}/wallet/adjustments`, adjustment));
}

/** Their requests pass no proxy, so no late copy can do what they were told had been refused. */
export async function addOperator({ admin, urls: [url] }, username) {
  const account = { username, password: randomUUID() };
  await admin.post('/operators', { ...account, role: 'operator' });
  const { token } = await jsonClient(`${url}/api/v1/admin`).post('/sign-in', account);
  return jsonClient(`${url}/api/v1/admin`, bearer(token));
}
