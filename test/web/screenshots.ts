import { sql } from 'kysely';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { connect } from '../support/goods.js';
import { addMember, item } from '../support/shoppers.js';
import { eventually } from '../support/site.js';
import { PASSWORD, startMarket, TRON_ADDRESS } from './shop-support.js';
import { stockShowcase } from './showcase.js';
import { describeInBrowser, openPage, see } from './support.js';

const DAYS = 30;

/** The last product comes through an account with no money in it. */
async function resellShowcase({ shop, supplier }) {
  const showcase = await stockShowcase(supplier, await openPage(supplier));
  const funded = await connect(shop, supplier, { name: 'Harbour Cards', balance: '20000.00', markup_percent: '20' });
  const drained = await connect(shop, supplier, { name: 'Northgate Keys', balance: '5.00', markup_percent: '20' });

  const goods = [];
  for (const { productId } of showcase) {
    const { id } = goods.length < showcase.length - 1 ? funded : drained;
    const mapping = { supplier_product_id: productId, mirror_categories: true };
    goods.push({ skuId: (await shop.admin.post(`/connections/${id}/mappings`, mapping)).skus[0].id });
  }
  return { selling: goods.slice(0, -1), failing: goods.at(-1), funded };
}

/** Real orders, one a day, moved back in time afterwards. */
async function tradeForAMonth(shop, member, goods) {
  for (let daysAgo = DAYS - 1; daysAgo >= 0; daysAgo--) {
    const product = goods[daysAgo % goods.length];
    const [{ goods: priced }] = (await member.post('/cart/quote', { items: [item(product)] })).lines;
    const quantity = Math.ceil((700 - daysAgo * 14 + ((daysAgo * 53) % 160)) / priced.unit_price);
    const { order_no } = await member.buy([item(product, quantity)], { pay_from_wallet: true });

    await eventually(async () => expect((await member.get(`/orders/${order_no}`)).lines[0].status).toBe('delivered'));
    await sql`update orders set created_at = created_at - make_interval(days => ${daysAgo})
      where order_no = ${order_no}`.execute(shop.db);
  }
}

describeInBrowser("the README's pictures", () => {
  let market;
  beforeAll(async () => {
    market = await startMarket();
  });
  afterAll(() => market.stop());

  test('are made from a seeded site', async () => {
    const { shop, transfer } = market;
    await shop.admin.put('/settings/general', { site_name: 'Lantern Store', time_zone: 'Asia/Shanghai' });
    const { selling, failing, funded } = await resellShowcase(market);
    const member = await addMember(shop, { balance: '30000.00' });
    await tradeForAMonth(shop, member, selling);
    await shop.admin.post(`/connections/${funded.id}/ping`);

    // Two things for the inbox: a purchase that fails, and a withdrawal to approve.
    await member.buy([item(failing)], { pay_from_wallet: true });
    await shop.admin.put(`/payout-channels/${transfer.id}`, {
      is_enabled: true,
      is_offered_to_buyers: true,
      exchange_rate: '7',
    });
    const destination = { channel_id: transfer.id, network: 'TRC20', address: TRON_ADDRESS };
    await member.post('/withdrawals', { ...destination, amount: '350.00', idempotency_key: 'withdrawal' });
    await eventually(async () => expect((await shop.admin.get('/cases')).items.length).toBeGreaterThanOrEqual(2));

    const page = await openPage(shop, { viewport: { width: 1280, height: 780 } });
    async function photograph(path, text, name) {
      await page.goto(path, { waitUntil: 'networkidle' });
      await see(page, text);
      await page.screenshot({ path: `docs/images/${name}.png` });
    }

    await photograph('/', 'Star Miner', 'shop');
    const owner = { username: 'owner', password: PASSWORD };
    await shop.admin.post('/operators', { ...owner, role: 'owner' });
    await page.request.post('/api/v1/admin/sign-in', { data: owner });
    await photograph('/admin', 'Margin', 'console');
  });
});
