import { randomUUID } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { sql } from 'kysely';
import { describe, expect, test } from 'vitest';
import { REASONS } from '../../../activities/oversight/exports/ledger.js';
import { xlsxStream } from '../../../activities/oversight/exports/xlsx.js';
import { usePaymentSite } from '../../money/gateways/support.js';
import { addCardProduct } from '../../support/goods.js';
import { readSources } from '../../support/imports.js';
import { addPeer } from '../../support/peer.js';
import { download, recordsIn } from './workbook.js';

describe('a workbook', () => {
  async function* pagesOf(...pages) {
    yield* pages;
  }
  const sheetOf = (kind, pages) => ({ name: '订单', columns: [{ heading: 'value', kind, width: 9 }], pages });
  const valuesIn = async (stream) => (await recordsIn(await buffer(stream))).map(({ value }) => value);

  test("keeps users' text as it is", async () => {
    const texts = [
      '=1+1',
      '@SUM(A1)',
      '007',
      '20250131000000123456',
      ' 月卡😀 ',
      '</t>&"',
      'a\r\nb\x07\uFFFF',
      '_x0041_',
    ];
    expect(await valuesIn(xlsxStream(sheetOf('text', pagesOf(texts.map((text) => [text])))))).toEqual(texts);
  });

  test('gives an amount as text where a spreadsheet would round it', async () => {
    const amounts = [['-9.90'], ['7.200000000000000000'], ['12.123456789012345678']];
    expect(await valuesIn(xlsxStream(sheetOf('amount', pagesOf(amounts))))).toEqual([
      -9.9,
      7.2,
      '12.123456789012345678',
    ]);
  });

  test('goes on in another sheet when one is full', async () => {
    const stream = xlsxStream(sheetOf('count', pagesOf([[1], [2], [3]], [[4]], [[5]])), 2);
    expect(await valuesIn(stream)).toEqual([1, 2, 3, 4, 5]);
  });

  test('reads no further than its reader has come', async () => {
    let pagesRead = 0;
    async function* endless() {
      for (; ; pagesRead++) yield Array.from({ length: 500 }, () => [randomUUID()]);
    }
    let bytes = 0;
    for await (const piece of xlsxStream(sheetOf('text', endless()))) {
      bytes += piece.length;
      if (bytes > 50_000) break;
    }
    expect(pagesRead).toBeLessThan(30);
  });
});

test('every reason that the ledger is given has words', () => {
  const sources = Object.values(readSources(fileURLToPath(new URL('../../..', import.meta.url)))).join('\n');
  const reasons = [...sources.matchAll(/postTransfer\(\w+, \{[^;]*?reason: '(\w+)'/g)].map(([, reason]) => reason);

  expect(reasons).toContain('refund');
  expect(reasons.filter((reason) => !REASONS[reason])).toEqual([]);
});

describe('a shop', () => {
  const world = usePaymentSite();

  test("sets gateways' fees and its own gifts against its profit, and exports them", async () => {
    const { shop } = world;
    const channel = await world.channel('tetheru', { name: '=渠道' });
    const { payment: topUp, member } = await world.topUp(channel, '700.00');
    await topUp.pay();
    await topUp.when('paid');
    await topUp.settled();

    const { payment, order, delivered } = await world.order(await world.channel('uugate', { fee_percent: '10' }));
    await payment.pay({ amount: '9.9' });
    await payment.when('short');
    await shop.admin.post(`/payments/${payment.id}/accept`, { reason: 'Seen' });
    await delivered();

    expect((await shop.admin.get('/overview/takings?days=2')).total).toMatchObject({
      sales: '70.00',
      cost: '7.00',
      gateway_fees: '7.00',
      fee_income: '6.30',
      profit: '62.30',
    });
    expect(await download(shop, '/exports/payments?language=zh')).toMatchObject([
      { 收款单号: topUp.reference, 订单号: '余额充值', 支付渠道: '=渠道', 入账金额: 700, 网关手续费: 1.0003 },
      { 订单号: order.order_no, 状态: '已到账', 入账金额: 63, 买家手续费: 6.3, 实收: 9.9 },
    ]);
    expect((await download(shop, '/exports/ledger'))[0]).toMatchObject({
      Reason: 'Payment credited',
      From: 'Channel · =渠道',
      To: `Wallet · ${member.email}`,
      Amount: 700,
      'To: balance after': 700,
    });
  });

  test('exports the orders of its own days, with long numbers whole and no card', async () => {
    const { shop } = world;
    await shop.admin.put('/settings/general', { site_name: 'Shop', time_zone: 'Asia/Shanghai' });
    const [buyer, { skuId, cards }] = [await addPeer(shop), await addCardProduct(shop)];

    const times = ['2025-02-28T15:59:59Z', '2025-02-28T16:00:00Z', '2025-03-01T15:59:59.9999Z', '2025-03-01T16:00:00Z'];
    for (const [index, created_at] of times.entries()) {
      const { order_id } = await buyer.buy(skuId, { downstream_order_no: `0202503011234567890${index}` });
      await shop.db.updateTable('orders').set({ created_at }).where('id', '=', order_id).execute();
    }

    const rows = await download(shop, '/exports/orders?from=2025-03-01&to=2025-03-01');
    expect(rows).toMatchObject([
      { "Buyer's order number": '02025030112345678901', Placed: 45_717, Amount: 10, Quantity: 1 },
      { "Buyer's order number": '02025030112345678902' },
    ]);
    expect(JSON.stringify(rows)).not.toContain(cards[1]);
    expect(await download(shop, `/exports/orders?from=${times[0]}&to=${times[1]}`)).toHaveLength(1);
    expect(await download(shop, '/exports/orders?to=2020-01-01')).toEqual([]);
  });

  test('exports every transfer once, over many pages', async () => {
    const { shop } = world;
    await sql`select post_transfer('many:' || n, 'adjustments', 'write_offs', 1, 'adjustment', null, 'many')
      from generate_series(1, 600) n`.execute(shop.db);

    const transfers = await shop.db.selectFrom('ledger_transfers').select('id').orderBy('id').execute();
    expect((await download(shop, '/exports/ledger')).map((row) => row.Number)).toEqual(transfers.map(({ id }) => id));
  });

  test('refuses a period that cannot be meant', async () => {
    for (const query of ['from=2025-02-30', 'from=0000-01-01', 'from=2025-03-02&to=2025-03-01', 'since=2025-03-01']) {
      await expect(download(world.shop, `/exports/orders?${query}`)).rejects.toThrow(/^400 /);
    }
  });

  test('audits an export, and gives none to a read-only operator', async () => {
    const { shop } = world;
    const account = { username: 'reader', password: randomUUID() };
    await shop.admin.post('/operators', { ...account, role: 'read_only' });
    const { token } = await shop.admin.post('/sign-in', account);

    for (const name of ['orders', 'payments', 'ledger']) {
      await expect(download(shop, `/exports/${name}`, token)).rejects.toThrow(/^403 /);
    }
    await download(shop, '/exports/payments?from=2025-01-01');
    expect((await shop.admin.get('/audit-log')).items[0]).toMatchObject({
      action: 'GET /exports/payments',
      details: { from: '2025-01-01' },
    });
  });
});
