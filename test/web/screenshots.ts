import { sql } from 'kysely';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { seedShop } from '../../cli/demo/seed-shop.js';
import { addMember, item } from '../support/shoppers.js';
import { eventually } from '../support/site.js';
import { PASSWORD, startMarket, TRON_ADDRESS } from './shop-support.js';
import { describeInBrowser, openPage, see } from './support.js';

const DAYS = 30;

const READERS = [
  { locale: 'en-US', suffix: '', name: 'Lantern Store', product: 'Star Miner', figure: 'Profit' },
  { locale: 'zh-CN', suffix: '.zh-CN', name: '灯笼小铺', product: '星际矿工', figure: '利润' },
];

/** Real orders, one a day, moved back in time afterwards. */
async function tradeForAMonth(shop, member, products) {
  for (let daysAgo = DAYS - 1; daysAgo >= 0; daysAgo--) {
    const skuId = products[daysAgo % products.length].skus[0].id;
    const [{ goods }] = (await member.post('/cart/quote', { items: [item({ skuId })] })).lines;
    const quantity = Math.ceil((700 - daysAgo * 14 + ((daysAgo * 53) % 160)) / goods.unit_price);

    const cards = Array.from({ length: quantity }, (_, index) => `SOLD-${daysAgo}-${index}`);
    await shop.admin.post(`/skus/${skuId}/cards`, { cards });
    const { order_no } = await member.buy([item({ skuId }, quantity)], { pay_from_wallet: true });
    await sql`update orders set created_at = created_at - make_interval(days => ${daysAgo})
      where order_no = ${order_no}`.execute(shop.db);
  }
}

async function askToWithdraw({ shop, transfer }, member) {
  const terms = { is_enabled: true, is_offered_to_buyers: true, exchange_rate: '7' };
  await shop.admin.put(`/payout-channels/${transfer.id}`, terms);
  const destination = { channel_id: transfer.id, network: 'TRC20', address: TRON_ADDRESS };
  await member.post('/withdrawals', { ...destination, amount: '350.00', idempotency_key: 'withdrawal' });
  await eventually(async () => expect((await shop.admin.get('/cases')).items).not.toEqual([]));
}

describeInBrowser("the README's pictures", () => {
  let market;
  beforeAll(async () => {
    market = await startMarket();
  });
  afterAll(() => market.stop());

  test("are made from the demo's shop", async () => {
    const { shop } = market;
    const products = await seedShop(shop);
    const unlimited = products.filter(({ min_quantity, max_quantity }) => !max_quantity && !(min_quantity > 1));
    const member = await addMember(shop, { balance: '30000.00' });
    await tradeForAMonth(shop, member, unlimited);
    await askToWithdraw(market, member);

    const owner = { username: 'owner', password: PASSWORD };
    await shop.admin.post('/operators', { ...owner, role: 'owner' });

    for (const { locale, suffix, name, product, figure } of READERS) {
      await shop.admin.put('/settings/general', { site_name: name, time_zone: 'Asia/Shanghai' });
      const page = await openPage(shop, { locale, viewport: { width: 1280, height: 900 } });

      async function photograph(path, text, picture) {
        await page.goto(path, { waitUntil: 'networkidle' });
        await see(page, text);
        await page.screenshot({ path: `docs/images/${picture}${suffix}.png` });
      }

      await photograph('/', product, 'shop');
      await page.request.post('/api/v1/admin/sign-in', { data: owner });
      await photograph('/admin', figure, 'console');
    }
  });
});
