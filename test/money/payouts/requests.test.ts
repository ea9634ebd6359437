import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { runAudit } from '../../../activities/oversight/audit/audit.js';
import { subjects } from '../../../activities/subjects.js';
import { ETHEREUM, PAYEE, startPayoutSite, TRON } from './support.js';

// With no worker, nothing is sent: these are the rules that the database alone upholds.
let shop;
let channel;
let hoursAhead = 0;

beforeAll(async () => {
  shop = await startPayoutSite({ worker: false, now: () => new Date(Date.now() + hoursAhead * 3_600_000) });
  channel = await shop.addChannel('tetheru', { fee_fixed: '2.00', fee_percent: '1.5', max_amount: '5000.00' });
});
afterAll(() => shop.stop());
beforeEach(async () => {
  await shop.admin.put('/settings/payouts', {});
  return () => shop.expectCleanBooks();
});

const ask = (buyer, fields = {}) => buyer.send('POST', '/withdrawals', channel.request(fields));
const outcomes = (replies) => replies.map(({ body }) => body.error_code ?? 'ok').sort();

describe('a withdrawal', () => {
  test('is off until a channel is enabled and offered', async () => {
    const buyer = await shop.addBuyer();
    const other = await shop.addChannel('uugate', null);
    const offered = async () => (await buyer.get('/withdrawal-channels')).items.map(({ id }) => id);

    for (const terms of [null, { is_enabled: true }, { is_offered_to_buyers: true }]) {
      if (terms) await shop.admin.put(`/payout-channels/${other.id}`, { exchange_rate: '7', ...terms });
      expect(await offered()).toEqual([channel.id]);
      expect((await ask(buyer, { channel_id: other.id })).body.error_code).toBe('payouts_off');
    }

    const payOnly = await shop.addChannel('eppay', null);
    const refused = await shop.admin.send('PUT', `/payout-channels/${payOnly.id}`, { exchange_rate: '7' });
    expect(refused.body.error_code).toBe('no_payouts');
  });

  test('is quoted, holds amount and fee, and waits for approval by default', async () => {
    const buyer = await shop.addBuyer();
    const quote = await buyer.post('/withdrawals/quote', { channel_id: channel.id, amount: '101' });
    expect(quote).toEqual({
      amount: '101.00',
      fee: '3.52',
      total: '104.52',
      exchange_rate: '7',
      send_amount: '14.43',
      send_currency: 'USDT',
      needs_approval: true,
    });

    const payout = await buyer.withdraw(channel, {
      amount: '101',
      expected: { total: '104.52', send_amount: '14.43' },
    });
    expect(payout).toMatchObject({ status: 'awaiting_approval', may_cancel: true, fee: '3.52', address: TRON });
    expect(await buyer.balance()).toBe('895.48');
    expect((await buyer.get('/withdrawals')).items).toEqual([payout]);
    expect(await shop.casesOf(payout)).toMatchObject([
      { kind: 'payout_approval', actions: [{ name: 'approve' }, { name: 'reject' }] },
    ]);
  });

  test.each([
    [{ address: ETHEREUM }, 'invalid_address'],
    [{ address: undefined }, 'invalid_address'],
    [{ network: 'BANK', address: undefined, payee: PAYEE }, 'bad_request'],
    [{ payee: PAYEE }, 'bad_request'],
    [{ buyer_id: 1 }, 'bad_request'],
    [{ amount: '-5' }, 'bad_request'],
    [{ amount: '0.50' }, 'amount_too_small'],
    [{ amount: '5000.01' }, 'amount_too_large'],
    [{ amount: '1000.00' }, 'insufficient_balance'],
    [{ channel_id: 999 }, 'payouts_off'],
    [{ expected: { total: '70.00', send_amount: '10' } }, 'quote_changed'],
  ])('with %j is refused as %s, and holds nothing', async (fields, code) => {
    const buyer = await shop.addBuyer();
    expect((await ask(buyer, fields)).body.error_code).toBe(code);
    expect(await buyer.balance()).toBe('1000.00');
    expect((await buyer.get('/withdrawals')).items).toEqual([]);
  });

  test('takes effect once for one key, and refuses that key for another request', async () => {
    const buyer = await shop.addBuyer();
    const idempotency_key = randomUUID();
    const replies = await Promise.all([1, 2, 3, 4, 5].map(() => ask(buyer, { idempotency_key })));

    expect(new Set(replies.map(({ body }) => body.reference)).size).toBe(1);
    expect(await buyer.balance()).toBe('926.95');
    for (const change of [{ amount: '71' }, { address: 'TGGh3cGp9P21Ebvg9JitjHoeJaKqrg3bRg' }]) {
      expect((await ask(buyer, { idempotency_key, ...change })).body.error_code).toBe('idempotency_key_reused');
    }
  });

  test('is released once when its buyer takes it back, and is hidden from others', async () => {
    const [buyer, stranger] = [await shop.addBuyer(), await shop.addBuyer()];
    const payout = await buyer.withdraw(channel);
    const path = `/withdrawals/${payout.reference}`;
    expect((await stranger.send('GET', path)).status).toBe(404);
    expect((await stranger.send('POST', `${path}/cancel`)).status).toBe(404);

    await Promise.all([1, 2, 3].map(() => buyer.post(`${path}/cancel`)));
    expect(await buyer.get(path)).toMatchObject({ status: 'canceled', may_cancel: false });
    expect(await buyer.balance()).toBe('1000.00');
    expect(await shop.casesOf(payout)).toEqual([]);
  });

  test('to a bank keeps its details sealed, and shows them on request', async () => {
    const bank = await shop.addChannel('1bitpay');
    const buyer = await shop.addBuyer();
    const incomplete = await buyer.send(
      'POST',
      '/withdrawals',
      bank.request({ payee: { ...PAYEE, bankAccount: 'x' } }),
    );
    expect(incomplete.body.error_message).toContain('payee.bankAccount');

    const payout = await shop.admin.post('/payouts', bank.request({ buyer_id: buyer.id }));
    expect(payout.address).toBe('****2233');
    expect((await shop.admin.post(`/payouts/${payout.id}/reveal-payee`)).payee).toMatchObject(PAYEE);

    const tables = await sql`select tablename from pg_tables where schemaname = 'public'`.execute(shop.db);
    for (const { tablename } of tables.rows) {
      const { rows } = await sql`select t::text from ${sql.table(tablename)} t`.execute(shop.db);
      for (const secret of Object.values(PAYEE)) expect(JSON.stringify(rows), tablename).not.toContain(secret);
    }
  });
});

describe('races', () => {
  test('two withdrawals for one balance: one is held', async () => {
    const buyer = await shop.addBuyer('100.00');
    expect(outcomes(await Promise.all([ask(buyer), ask(buyer)]))).toEqual(['insufficient_balance', 'ok']);
    expect(await buyer.balance()).toBe('26.95');
  });

  test('approve, reject and cancel: one wins, and the money follows it', async () => {
    for (let round = 0; round < 9; round += 1) {
      const buyer = await shop.addBuyer();
      const { id, reference } = await buyer.withdraw(channel);
      const moves = [
        ['approved', () => shop.admin.send('POST', `/payouts/${id}/approve`)],
        ['rejected', () => shop.admin.send('POST', `/payouts/${id}/reject`, { reason: 'No' })],
        ['canceled', () => buyer.send('POST', `/withdrawals/${reference}/cancel`)],
      ].map((_, index, all) => all[(index + round) % 3]);
      const replies = await Promise.all(moves.map(([, send]) => send()));

      expect(outcomes(replies)).toEqual(['ok', 'wrong_status', 'wrong_status']);
      const [winner] = moves[replies.findIndex(({ status }) => status === 200)];
      expect((await shop.admin.get(`/payouts/${id}`)).status).toBe(winner);
      expect(await buyer.balance()).toBe(winner === 'approved' ? '926.95' : '1000.00');
    }
  });

  test("a wallet's daily limit holds, frees what is released, and rolls on", async () => {
    await shop.admin.put('/settings/payouts', { max_per_buyer_per_day: '150.00' });
    const buyer = await shop.addBuyer();
    const replies = await Promise.all([1, 2, 3, 4, 5].map(() => ask(buyer)));
    expect(outcomes(replies)).toEqual(['daily_limit', 'daily_limit', 'daily_limit', 'ok', 'ok']);

    const [first, second] = replies.filter(({ status }) => status === 200).map(({ body }) => body);
    await shop.admin.post(`/payouts/${first.id}/reject`, { reason: 'Wrong address' });
    expect((await buyer.get(`/withdrawals/${first.reference}`)).rejection_reason).toBe('Wrong address');
    await shop.admin.post(`/payouts/${second.id}/approve`);
    expect(outcomes([await ask(buyer), await ask(buyer)])).toEqual(['daily_limit', 'ok']);

    // The approved one drops out of the count. The one that still waits does not.
    hoursAhead = 25;
    expect(outcomes([await ask(buyer), await ask(buyer)])).toEqual(['daily_limit', 'ok']);
    hoursAhead = 0;
  });

  test("the site's daily limit holds across wallets", async () => {
    const { items } = await shop.admin.get('/payouts?limit=200');
    const used = items.filter(({ ended_at }) => !ended_at).reduce((sum, { amount }) => sum + Number(amount), 0);
    await shop.admin.put('/settings/payouts', { max_per_day: String(used + 100) });

    const buyers = [await shop.addBuyer(), await shop.addBuyer(), await shop.addBuyer()];
    const replies = await Promise.all(buyers.map((buyer) => ask(buyer)));
    expect(outcomes(replies)).toEqual(['ok', 'site_daily_limit', 'site_daily_limit']);
  });
});

describe("an operator's payout", () => {
  test('needs another operator above the threshold, and nobody at it', async () => {
    await shop.admin.put('/settings/payouts', { approval_above: '70.00' });
    expect(await shop.admin.post('/payouts', channel.request())).toMatchObject({ status: 'approved', fee: '0.00' });

    const payout = await shop.admin.post('/payouts', channel.request({ amount: '70.01' }));
    const path = `/payouts/${payout.id}/approve`;
    expect((await shop.admin.send('POST', path)).body.error_code).toBe('own_payout');
    expect((await (await shop.addOperator('read_only')).send('POST', path)).status).toBe(403);

    const colleague = await shop.addOperator('operator');
    expect((await colleague.send('PUT', '/settings/payouts', { approval_above: '999' })).status).toBe(403);
    await Promise.all([colleague.post(path), colleague.post(path)]);
    const { events } = await shop.admin.get(`/payouts/${payout.id}`);
    expect(events).toMatchObject([{ kind: 'requested' }, { kind: 'approved', actor: colleague.username }]);
    expect(await shop.casesOf(payout)).toEqual([]);
  });

  test("can empty a guest's wallet", async () => {
    const guest = await shop.db.insertInto('buyers').values({ kind: 'guest' }).returning('id').executeTakeFirst();
    await sql`select post_transfer('gift', 'adjustments', ${`wallet:${guest.id}`}, 70, 'adjustment', null, null)`.execute(
      shop.db,
    );

    await shop.admin.post('/payouts', channel.request({ buyer_id: guest.id }));
    const again = await shop.admin.send('POST', '/payouts', channel.request({ buyer_id: guest.id, amount: '1' }));
    expect(again.body.error_code).toBe('insufficient_balance');
    expect((await shop.admin.send('POST', '/payouts', channel.request({ buyer_id: 9999 }))).status).toBe(404);
  });

  test('cannot be marked paid or failed before it is sent', async () => {
    const { id } = await shop.admin.post('/payouts', channel.request());
    for (const action of ['mark-paid', 'mark-failed']) {
      const reply = await shop.admin.send('POST', `/payouts/${id}/${action}`, { evidence: 'None' });
      expect(reply.body.error_code).toBe('wrong_status');
    }
  });
});

test('the audit finds a payout that ended without its money', async () => {
  const { id, reference } = await shop.admin.post('/payouts', channel.request());
  const set = (changes) => shop.db.updateTable('payouts').set(changes).where('id', '=', id).execute();

  await set({ status: 'rejected', ended_at: new Date() });
  expect((await runAudit(shop.db, subjects)).flatMap((check) => check.breaches)).toEqual([
    expect.stringContaining('is held, but open payouts come to'),
    `payout ${reference} is rejected and should have a release of 70.00, but the ledger has 0`,
  ]);
  await set({ status: 'awaiting_approval', ended_at: null });
});
