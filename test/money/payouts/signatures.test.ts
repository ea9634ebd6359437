import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import forge from 'node-forge';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { checkShard } from '../../../activities/money/gateways/1bitpay/cosigner.js';
import { reviewSignatureRequests } from '../../../activities/money/payouts/cosigner/review.js';
import { signTransfer } from '../../../activities/money/payouts/cosigner/sign.js';
import { ETHEREUM, startPayoutSite, TRON } from './support.js';

// The sandbox lists each transfer once and well formed. This gateway lists whatever a test says.
let list;
let signed;
let onApprove;
const gateway = createServer(async (request, response) => {
  const asked = await json(request);
  if (request.url.endsWith('/approve')) {
    response.statusCode = await onApprove();
    if (response.statusCode === 200) signed.push(`${asked.id} ${asked.status === 1 ? 'approved' : 'rejected'}`);
  }
  response.end(response.statusCode === 200 ? JSON.stringify({ code: 200, data: { total: list.length, list } }) : '');
});

let shop;
let channel;
let hoursAhead;
let lastNumber = 0;

beforeAll(async () => {
  await once(gateway.listen(0, '127.0.0.1'), 'listening');
  shop = await startPayoutSite({ worker: false, now: () => new Date(Date.now() + (hoursAhead ?? 0) * 3_600_000) });
  channel = await shop.addChannel('1bitpay', null);

  const { sealed_settings } = await shop.db.selectFrom('channels').selectAll().executeTakeFirst();
  const settings = {
    ...shop.site.vault.openJson(sealed_settings),
    baseUrl: `http://127.0.0.1:${gateway.address().port}`,
  };
  await shop.db
    .updateTable('channels')
    .set({ sealed_settings: shop.site.vault.sealJson(settings) })
    .execute();
  await shop.admin.put(`/channels/${channel.id}/cosigner`, { signs: true });
});
afterAll(async () => {
  await shop.stop();
  gateway.close();
});
beforeEach(() => {
  [list, signed, hoursAhead, onApprove] = [[], [], 0, () => 200];
});
afterEach(() => shop.expectCleanBooks());

function listTransfer(fields = {}) {
  lastNumber += 1;
  const transfer = { id: lastNumber, fromAddress: TRON, toAddress: ETHEREUM, amount: `${lastNumber}`, chainId: '56' };
  list.push({ ...transfer, ...fields });
  return list.at(-1);
}

const authorise = ({ amount }) =>
  shop.admin.post('/authorised-transfers', {
    channel_id: channel.id,
    to_address: ETHEREUM,
    chain_id: '56',
    amount,
    idempotency_key: randomUUID(),
  });

async function run() {
  for (const id of await reviewSignatureRequests(shop.site, channel.id)) await signTransfer(shop.site, id);
}

const pathOf = async ({ id }) =>
  `/signature-requests/${(await shop.admin.get('/signature-requests')).items.find((one) => one.transfer_id === `${id}`).id}`;

const casesOf = async ({ id }) =>
  (await shop.admin.get('/cases?limit=200')).items.filter(({ details }) => details.transfer_id === `${id}`);

async function approvedButUnsigned() {
  const transfer = listTransfer();
  const authorisation = await authorise(transfer);
  onApprove = () => 502;
  await run();
  onApprove = () => 200;
  return { transfer, revoke: () => shop.admin.send('POST', `/authorised-transfers/${authorisation.id}/revoke`) };
}

test('an unsigned approval can be revoked, also after a run has chosen to sign it', async () => {
  const { transfer, revoke } = await approvedButUnsigned();
  const [chosen] = await reviewSignatureRequests(shop.site, channel.id);
  expect((await revoke()).body.status).toBe('revoked');
  await signTransfer(shop.site, chosen);
  await run();

  expect(signed).toEqual([]);
  expect(await casesOf(transfer)).toMatchObject([{ kind: 'signature_requested' }]);
});

test('an unsigned approval can be rejected', async () => {
  const { transfer } = await approvedButUnsigned();
  await shop.admin.post(`${await pathOf(transfer)}/reject`);
  await run();
  expect(signed).toEqual([`${transfer.id} rejected`]);
});

test('an unsigned approval expires, whether it came from an authorisation or by hand', async () => {
  const { transfer } = await approvedButUnsigned();
  hoursAhead = 25;
  await run();
  await shop.admin.post((await casesOf(transfer))[0].actions[0].path);
  hoursAhead = 50;
  await run();

  expect(signed).toEqual([]);
  expect(await casesOf(transfer)).toHaveLength(1);
});

test('an approval cannot be withdrawn while its signature is on its way', async () => {
  const { transfer, revoke } = await approvedButUnsigned();
  let refusal;
  onApprove = async () => {
    refusal = (await revoke()).body.error_code;
    return 200;
  };
  await run();
  expect([refusal, signed]).toEqual(['being_signed', [`${transfer.id} approved`]]);
});

test('a withdrawn approval whose transfer then leaves the list may have been signed, which is a case', async () => {
  const { transfer, revoke } = await approvedButUnsigned();
  await revoke();
  list = [];
  hoursAhead = 1;
  await run();
  expect(await casesOf(transfer)).toMatchObject([{ kind: 'payout_contradicted' }]);
});

test('a rejected transfer stays rejected, however it is listed again', async () => {
  const transfer = listTransfer();
  await run();
  await authorise(transfer);
  await authorise({ amount: '999' });
  await shop.admin.post(`${await pathOf(transfer)}/reject`);

  const disguises = [{ amount: `${transfer.amount}.00` }, { toAddress: ETHEREUM.toLowerCase() }, { amount: '999' }];
  for (const disguise of disguises) {
    list = [{ ...transfer, ...disguise }];
    await run();
  }
  expect(signed).toEqual(disguises.map(() => `${transfer.id} rejected`));

  const renumbered = listTransfer({ amount: transfer.amount });
  await run();
  expect(await casesOf(renumbered)).toHaveLength(1);

  await authorise(transfer);
  await run();
  expect(signed.at(-1)).toBe(`${renumbered.id} approved`);
});

test('a transfer that cannot be read is a case, and the rest go on', async () => {
  const odd = listTransfer({ fromAddress: null });
  list.push(null);
  const good = listTransfer();
  await Promise.all([odd, good].map(authorise));
  await run();

  expect(signed).toEqual([`${good.id} approved`]);
  expect(await casesOf(odd)).toMatchObject([{ details: { problem: expect.stringContaining('fromAddress') } }]);
  list = [];
  await run();
  expect(await casesOf(odd)).toEqual([]);
});

test('a shard that is too small to sign an approval is found before it is needed', async () => {
  const pem = generateKeyPairSync('rsa', { modulusLength: 1024 }).privateKey.export({ type: 'pkcs1', format: 'pem' });
  const pfx = forge.pkcs12.toPkcs12Asn1(forge.pki.privateKeyFromPem(pem), [], '1bitpay7', {
    generateLocalKeyId: false,
    count: 64,
  });
  const keyShard = forge.util.encode64(forge.asn1.toDer(pfx).getBytes());
  expect(checkShard({ keyShard, merchantNo: '7' })).toMatchObject([{ level: 'warning', about: 'key' }]);

  const { sealed_settings } = await shop.db.selectFrom('channels').selectAll().executeTakeFirst();
  expect(checkShard(shop.site.vault.openJson(sealed_settings))).toEqual([]);
});
