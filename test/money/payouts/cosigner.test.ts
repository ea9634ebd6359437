import { randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { expectDiscreetHistory } from '../../support/history.js';
import { startPayoutSite, TRON } from './support.js';

const TRANSFER = { from: 'TGGh3cGp9P21Ebvg9JitjHoeJaKqrg3bRg', to: TRON, amount: '4.1', chainId: '56' };

let shop;
let channel;
let standIn;
let path;

beforeAll(async () => {
  shop = await startPayoutSite({ schedules: true });
  channel = await shop.addChannel('1bitpay', null);
  standIn = channel.standIn;
  path = `/channels/${channel.id}/cosigner`;
});
afterAll(() => shop.stop());
afterEach(async () => {
  await standIn.behave();
  await shop.expectCleanBooks();
});

const ask = (changes) => standIn.requestSignature({ ...TRANSFER, ...changes }, channel.merchant);
const stateOf = async ({ id }) => (await standIn.signatures()).find((signature) => signature.id === id).state;
const casesOfKind = async (kind) => (await shop.admin.get(`/cases?kind=${kind}&limit=200`)).items;
const caseFor = async ({ id }) =>
  (await casesOfKind('signature_requested')).find(({ details }) => details.transfer_id === id);

function authorisation(fields) {
  return { channel_id: channel.id, to_address: TRON, chain_id: '56', idempotency_key: randomUUID(), ...fields };
}

async function run() {
  const before = (await shop.admin.get(path)).signing_ran_at;
  await shop.admin.post(`${path}/run`);
  await expect.poll(async () => (await shop.admin.get(path)).signing_ran_at).not.toBe(before);
  await shop.temporal.workflow.getHandle(`coSigning-${channel.id}`).result();
}

function intervalOf(name) {
  const described = shop.temporal.schedule.getHandle(`waystation-${name}-${channel.id}`).describe();
  return described.then(
    ({ spec }) => spec.intervals[0].every / 1000,
    (error) => error.name,
  );
}

test('both schedules are off until configured', async () => {
  expect(await shop.admin.get(path)).toMatchObject({ signs: false, collects: false, has_shard: true });
  expect((await shop.admin.send('POST', `${path}/run`)).body.error_code).toBe('cosigner_off');
  const other = await shop.addChannel('uugate', null);
  expect((await shop.admin.send('PUT', `/channels/${other.id}/cosigner`, { signs: true })).body.error_code).toBe(
    'no_cosigner',
  );

  await shop.admin.put(path, { signs: true, collects: true });
  await expect.poll(() => Promise.all(['co-signing', 'collection'].map(intervalOf))).toEqual([120, 300]);

  const collection = shop.temporal.schedule.getHandle(`waystation-collection-${channel.id}`);
  await collection.trigger();
  await expect
    .poll(async () => (await standIn.collections()).slice(0, 2))
    .toMatchObject([{ mainCoin: false }, { mainCoin: true }]);
  await expect.poll(async () => (await collection.describe()).info.recentActions).not.toEqual([]);
  const [{ action }] = (await collection.describe()).info.recentActions;
  await expectDiscreetHistory(shop, action.workflow.workflowId, [], 'collection');

  // A day apart, so that no scheduled run falls among the tests below.
  await shop.admin.put(path, { signs: true, sign_every_seconds: 86_400 });
  await expect
    .poll(() => Promise.all(['co-signing', 'collection'].map(intervalOf)))
    .toEqual([86_400, 'ScheduleNotFoundError']);
});

test('an authorisation signs one matching transfer, and the rest are cases', async () => {
  const request = authorisation({ amount: '4.10', from_address: TRANSFER.from });
  const [first, repeat] = await Promise.all([1, 2].map(() => shop.admin.post('/authorised-transfers', request)));
  expect(repeat.id).toBe(first.id);
  expect((await shop.admin.send('POST', '/authorised-transfers', { ...request, amount: '5' })).status).toBe(409);

  const others = [];
  for (const change of [{ amount: '4.11' }, { to: TRANSFER.from }, { from: TRON }, { chainId: '1' }]) {
    others.push(await ask(change));
  }
  const [match, twin] = [await ask(), await ask()];
  await run();
  await expectDiscreetHistory(shop, `coSigning-${channel.id}`, [TRON], 'co-signing');
  await run();

  expect(await stateOf(match)).toBe('approved');
  for (const transfer of [...others, twin]) expect(await stateOf(transfer)).toBe('pending');
  expect(await casesOfKind('signature_requested')).toHaveLength(5);
  expect((await shop.admin.send('POST', `/authorised-transfers/${first.id}/revoke`)).status).toBe(409);

  const [approve, reject] = (await caseFor(twin)).actions;
  expect((await (await shop.addOperator('operator')).send('POST', approve.path)).status).toBe(403);
  await shop.admin.post(reject.path);
  expect((await shop.admin.send('POST', approve.path)).body.error_code).toBe('already_decided');
  await shop.admin.post((await caseFor(others[0])).actions[0].path);

  await expect.poll(() => Promise.all([twin, others[0]].map(stateOf))).toEqual(['rejected', 'approved']);
  expect(await casesOfKind('signature_requested')).toHaveLength(3);
  await shop.temporal.workflow.getHandle(`coSigning-${channel.id}`).result();
});

test('a revoked or expired authorisation signs nothing', async () => {
  const [revoked, expired] = await Promise.all(
    [1, 2].map(() => shop.admin.post('/authorised-transfers', authorisation({ amount: '6' }))),
  );
  await shop.admin.post(`/authorised-transfers/${revoked.id}/revoke`);
  await shop.db
    .updateTable('authorised_transfers')
    .set({ expires_at: new Date(0) })
    .where('id', '=', expired.id)
    .execute();

  const transfer = await ask({ amount: '6' });
  await run();
  expect(await stateOf(transfer)).toBe('pending');

  await shop.admin.post('/authorised-transfers', authorisation({ amount: '6' }));
  await run();
  expect([await stateOf(transfer), await caseFor(transfer)]).toEqual(['approved', undefined]);
});

test('a failed signature is a case, and is tried again under the same authorisation', async () => {
  await shop.admin.post('/authorised-transfers', authorisation({ amount: '7' }));
  const transfer = await ask({ amount: '7' });
  await standIn.misbehave({ replies: [{ operation: 'sign', fault: 'unavailable', times: 1 }] });
  await run();
  expect(await casesOfKind('signing_failed')).toHaveLength(1);

  await run();
  expect(await stateOf(transfer)).toBe('approved');
  expect(await casesOfKind('signing_failed')).toEqual([]);
});

test('a signature whose reply is lost does not free its authorisation', async () => {
  await shop.admin.post('/authorised-transfers', authorisation({ amount: '8' }));
  const signed = await ask({ amount: '8' });
  await standIn.misbehave({ replies: [{ operation: 'sign', fault: 'drop', times: 1 }] });
  await run();

  const twin = await ask({ amount: '8' });
  await run();
  expect([await stateOf(signed), await stateOf(twin)]).toEqual(['approved', 'pending']);
  expect((await shop.admin.get('/signature-requests?status=gone')).items).toMatchObject([{ transfer_id: signed.id }]);
});

test('every page of the list is read', async () => {
  for (let count = 0; count < 45; count += 1) await ask({ amount: '1' });
  const last = await ask({ amount: '9' });
  await shop.admin.post('/authorised-transfers', authorisation({ amount: '9' }));
  await run();

  expect(await stateOf(last)).toBe('approved');
  expect((await casesOfKind('signature_requested')).filter(({ details }) => details.amount === '1')).toHaveLength(45);
});
