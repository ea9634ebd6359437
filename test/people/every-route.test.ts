import { afterAll, beforeAll, expect, test } from 'vitest';
import { adminApi } from '../../api/admin/index.js';
import { shopApi } from '../../api/shop/index.js';
import { jsonClient } from '../support/http.js';
import { addOperator, registerBuyer, startClockedSite } from './support.js';

// Listed here, apart from the routes, so that opening one to more people fails a test.
const OPEN_TO_STRANGERS = ['GET /session', 'GET /setup', 'POST /setup', 'POST /sign-in'];
const OWN_ACCOUNT = /^\w+ \/(me|tokens|sign-out)\b/;
const OWNERS_ALONE = /^\w+ \/(operators|audit-log)\b|^PUT \/settings\/|write-off$/;
const BUYERS_ALONE = /^\w+ \/(me|wallet|credential|sign-out|withdrawals)\b|^GET \/orders$/;

let shop;
beforeAll(async () => {
  shop = await startClockedSite();
});
afterAll(() => shop.stop());

const nameOf = ({ method, path }) => `${method} ${path}`;
const namesOf = (routes) => routes.map(nameOf).sort();
const bearer = ({ token }) => ({ Authorization: `Bearer ${token}` });
const cookieOf = async (person) => ({ Cookie: (await person.signIn()).headers.get('Set-Cookie').split(';')[0] });

/** Calls every route, with ids that do not exist, and returns those that the guard let through. */
async function reachedWith(api, headers) {
  const client = jsonClient(shop.url + api.prefix, headers);
  const isSignOut = (route) => Number(route.path === '/sign-out');
  const reached = [];

  for (const route of api.routes.toSorted((left, right) => isSignOut(left) - isSignOut(right))) {
    const path = route.path.replace(/:\w+/g, '999999');
    const { status, body } = await client.send(route.method, path, route.method === 'GET' ? undefined : {});
    expect(status, nameOf(route)).not.toBe(500);
    if (!['unauthorized', 'forbidden', 'missing_header'].includes(body.error_code)) reached.push(route);
  }
  return namesOf(reached);
}

const accessOf = ({ access, method }) => access ?? (method === 'GET' ? 'read_only' : 'operator');
const adminRoutesFor = (...levels) => namesOf(adminApi.routes.filter((route) => levels.includes(accessOf(route))));

test('strangers and buyers reach only the ways into the admin API', async () => {
  for (const headers of [{}, bearer({ token: 'a-guess' }), bearer(await registerBuyer(shop))]) {
    expect(await reachedWith(adminApi, headers)).toEqual(OPEN_TO_STRANGERS);
  }
});

test('the read-only role changes nothing but its own account, and takes no cards away', async () => {
  const reached = await reachedWith(adminApi, bearer(await addOperator(shop, 'read_only')));
  expect(reached).toEqual(adminRoutesFor('anyone', 'read_only'));

  const others = reached.filter((name) => !OWN_ACCOUNT.test(name) && !OPEN_TO_STRANGERS.includes(name));
  expect(others.filter((name) => !name.startsWith('GET') || OWNERS_ALONE.test(name))).toEqual(['POST /search']);
  expect(others.filter((name) => /^GET \/(card-batches\/:id\/export|lines\/:id\/content)$/.test(name))).toEqual([]);
});

test("an operator reaches all but the owner's routes", async () => {
  const reached = await reachedWith(adminApi, bearer(await addOperator(shop, 'operator')));
  expect(reached).toEqual(adminRoutesFor('anyone', 'read_only', 'operator'));
  expect(reached.filter((name) => OWNERS_ALONE.test(name))).toEqual([]);
});

test('an owner and ADMIN_TOKEN reach everything, and each change that runs is audited', async () => {
  const owner = await addOperator(shop, 'owner');
  for (const headers of [bearer(owner), bearer({ token: shop.env.ADMIN_TOKEN })]) {
    expect(await reachedWith(adminApi, headers)).toEqual(namesOf(adminApi.routes));
  }

  const takesEmptyRequest = ({ body, query }) => [body, query].every((schema) => schema?.safeParse({}).success ?? true);
  const changes = adminApi.routes.filter((route) => route.method !== 'GET' && takesEmptyRequest(route));
  const { items } = await shop.admin.get(`/audit-log?operator_id=${owner.id}&limit=200`);
  expect(items.map(({ action }) => action)).toEqual(expect.arrayContaining(namesOf(changes)));
});

test("a buyer reaches the whole shop, strangers its open part, and an operator's token nothing", async () => {
  expect(await reachedWith(shopApi, bearer(await registerBuyer(shop)))).toEqual(namesOf(shopApi.routes));

  const open = await reachedWith(shopApi, {});
  expect(open).toEqual(namesOf(shopApi.routes.filter(({ access }) => access === 'anyone')));
  expect(open.filter((name) => BUYERS_ALONE.test(name))).toEqual([]);

  for (const operator of [await addOperator(shop, 'owner'), { token: shop.env.ADMIN_TOKEN }]) {
    expect(await reachedWith(shopApi, bearer(operator))).toEqual(['POST /register', 'POST /sign-in']);
  }
});

test('a cookie without the header changes nothing on any route', async () => {
  const changesWith = async (api, person) =>
    (await reachedWith(api, await cookieOf(person))).filter((name) => !name.startsWith('GET'));

  expect(await changesWith(adminApi, await addOperator(shop, 'owner'))).toEqual(['POST /setup', 'POST /sign-in']);
  expect(await changesWith(shopApi, await registerBuyer(shop))).toEqual(['POST /register', 'POST /sign-in']);
});
