import { randomUUID } from 'node:crypto';
import { startSandbox } from '../../sandbox/index.js';
import { addChannel, attemptOn } from '../support/gateways.js';
import { addCardProduct, addManualProduct, connect } from '../support/goods.js';
import { jsonClient } from '../support/http.js';
import { addPeer } from '../support/peer.js';
import { addMember, item } from '../support/shoppers.js';
import { startSite } from '../support/site.js';

/**
 * A stopped site that has stored, through its own API, something in every sealed column. A new sealed column needs a
 * few lines here. It runs no worker, which would wipe what it had used, such as a payer's details.
 */
export async function siteWithEverySecret() {
  const [shop, sandbox] = await Promise.all([startSite({ worker: false }), startSandbox()]);
  try {
    await storeGoodsAndOrders(shop);
    await storePaymentsAndPayouts(shop, sandbox);

    const supplier = await startSite({ worker: false });
    await connect(shop, supplier).finally(supplier.stop);
    await shop.admin.post('/alert-destinations', {
      name: 'Hook',
      is_enabled: false,
      target: { type: 'webhook', url: `${shop.url}/hook`, secret: randomUUID() },
    });
    await storeSecondFactor(shop);
    return shop.env;
  } finally {
    await Promise.all([shop.stop(), sandbox.close()]);
  }
}

async function storeGoodsAndOrders(shop) {
  const cards = await addCardProduct(shop);
  await addCardProduct(shop, { count: 0, supply: 'text', text: 'the same link for everyone' });
  await (await addMember(shop)).buy([item(cards)]);
  await shop.admin.post('/gift-card-batches', { amount: '5.00', count: 1 });

  const manual = await addManualProduct(shop, { form: { fields: [{ key: 'account', type: 'text' }] } });
  const { order_id } = await (await addPeer(shop)).buy(manual.skuId, { manual_form_data: { account: '玩家' } });
  const { lines } = await shop.admin.get(`/orders/${order_id}`);
  await shop.admin.post(`/lines/${lines[0].id}/deliver`, { payload: 'done', delivery_data: { note: 'a\\.\n' } });
}

async function storePaymentsAndPayouts(shop, sandbox) {
  const [channel, buyer] = [await addChannel(shop, sandbox, '1bitpay'), await addMember(shop)];
  await buyer.post('/top-ups', attemptOn(channel, { amount: '700.00' }));
  await shop.admin.put(`/payout-channels/${channel.id}`, {
    is_enabled: true,
    is_offered_to_buyers: true,
    exchange_rate: '7',
  });
  await buyer.post('/withdrawals', {
    channel_id: channel.id,
    amount: '70.00',
    network: 'BANK',
    idempotency_key: randomUUID(),
    payee: {
      userName: '测试收款人',
      phone: '10000000000',
      idCard: 'TEST0001',
      bank: '建设银行',
      bankAccount: '6217000000112233',
    },
  });
  await fetch(channel.webhook_url, { method: 'POST', body: '{"unsigned":true}' });
}

async function storeSecondFactor(shop) {
  const account = { username: 'operator', password: randomUUID() };
  await shop.admin.post('/operators', { ...account, role: 'operator' });
  const { token } = await shop.admin.post('/sign-in', account);
  const operator = jsonClient(`${shop.url}/api/v1/admin`, { Authorization: `Bearer ${token}` });
  await operator.post('/me/totp', { password: account.password });
}
