import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { submitPurchase } from '../../activities/trade/procurement/submit.js';
import { refusal, resellFromFake } from '../support/fake-supplier.js';
import { addPeer } from '../support/peer.js';
import { openCaseKinds, procurementWhen } from '../support/procurement.js';
import { startSite } from '../support/site.js';

let shop;
let peer;

beforeAll(async () => {
  shop = await startSite({ worker: false });
  peer = await addPeer(shop);
});
afterAll(() => shop.stop());

const GIVING_UP = {
  async 'written off'(_supplier, order) {
    await submitPurchase(shop.site, `${order.order_no}-01`);
    const { id } = await procurementWhen(shop, order, 'accepted');
    await shop.admin.post(`/procurements/${id}/write-off`, { reason: 'No answer' });
  },

  // A second copy of the request, repeated by the network, is taken after all.
  async refused(supplier, order) {
    supplier.on.create = (request) => supplier.take(request) && refusal(409, 'insufficient_stock');
    await submitPurchase(shop.site, `${order.order_no}-01`);
  },
};

async function giveUp(way, onTestFinished) {
  const supplier = await resellFromFake(shop);
  onTestFinished(supplier.close);
  const order = await peer.buy(supplier.skuId);
  await GIVING_UP[way](supplier, order);
  return { order, callBack: (changes) => supplier.callBack(supplier.orders[0], changes) };
}

describe.each(Object.keys(GIVING_UP))('a purchase that was %s', (way) => {
  // A write-off has booked the charge already. After a refusal, the charge is news.
  const isChargeNews = way === 'refused';

  test(`is ${isChargeNews ? 'a' : 'no'} case when it shows as paid`, async ({ onTestFinished }) => {
    const { order, callBack } = await giveUp(way, onTestFinished);

    expect(await callBack({ status: 'paid' })).toMatchObject({ ok: true });
    expect((await openCaseKinds(shop, order)).includes('unwanted_delivery')).toBe(isChargeNews);
  });

  test.for([
    ['with', { payload: 'SECRET' }],
    ['without', undefined],
  ])('is a case once it is delivered %s content', async ([_, fulfillment], { onTestFinished }) => {
    const { order, callBack } = await giveUp(way, onTestFinished);
    expect(await openCaseKinds(shop, order)).not.toContain('unwanted_delivery');

    await callBack({ status: 'delivered', fulfillment });
    expect(await openCaseKinds(shop, order)).toContain('unwanted_delivery');
    expect((await peer.read(order)).fulfillment).toBeUndefined();
  });
});
