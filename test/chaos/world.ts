import { randomUUID } from 'node:crypto';
import { openBooks } from '../rig/books.js';
import { addCardProduct, addManualProduct, connect, resell } from '../support/goods.js';
import { jsonClient, listen } from '../support/http.js';
import { addPeer, peerClient } from '../support/peer.js';
import { addMember, liftCheckoutCaps } from '../support/shoppers.js';
import { addOperator } from './accounts.js';
import { diceFor } from './dice.js';
import { connectDujiao } from './dujiao.js';
import { connectGateways } from './gateways.js';
import { Tasks } from './tasks.js';

export const FUNDS = '1000000.00';
export const ORDERS_PER_BARGAIN = 250;
const MOST_UNITS = 3;
const ORDERS_PER_MEMBER = 200;
const ORDERS_PER_POOR_MEMBER = 1000;

/** The rare scenes need a site that refuses test coins, and one that tells visitors on loopback apart. */
const SETTINGS = { middle: { ALLOW_SANDBOX: 'false' }, source: { TRUSTED_PROXIES: '127.0.0.0/8' } };

/**
 * Three sites: `shop` resells `middle`, which resells `source`. Whoever calls a site goes through its proxy.
 * `seen` gathers all that the clients send and are told.
 */
export async function buildWorld(cluster, network, { orders, copies, seed }) {
  const addSite = async (name) => {
    const publicUrlFor = (urls) => network.proxyTo(urls);
    const site = await cluster.addSite(name, { copies, settings: SETTINGS[name], publicUrlFor });
    const owner = jsonClient(`${site.env.PUBLIC_URL}/api/v1/admin`, {
      Authorization: `Bearer ${site.env.ADMIN_TOKEN}`,
    });
    const shop = () => jsonClient(`${site.env.PUBLIC_URL}/api/v1/shop`);
    return { ...site, url: site.env.PUBLIC_URL, owner, shop, db: openBooks(site) };
  };
  const sites = await Promise.all(['shop', 'middle', 'source'].map(addSite));
  const [shop, middle, source] = sites;

  const seen = {
    stocked: [],
    buyers: [],
    orders: [],
    callbacks: [],
    payments: [],
    payouts: [],
    payoutNotes: {},
    presses: [],
    acknowledgedWebhooks: [],
    errors: [],
  };
  const tasks = new Tasks(seen.errors);

  await stockSites(sites, seen, orders);
  const dujiao = await connectDujiao(shop, network, { seen, tasks }, diceFor(seed, 'dujiao'));
  shop.goods.dujiao = dujiao;

  for (const site of sites) {
    const { id, credential } = await addPeer(site, { balance: FUNDS });
    site.peer = { id, ...peerClient(site.url, credential) };
    seen.buyers.push({ site: site.name, id, funds: FUNDS });
  }
  const [gateways] = await Promise.all([connectGateways(shop, network), openToShoppers(shop, seen, orders)]);

  const receiver = await listen(({ json }) => {
    seen.callbacks.push(json);
    return { body: { ok: true } };
  });

  return {
    sites,
    shop,
    middle,
    source,
    seen,
    tasks,
    dujiao: dujiao.record,
    channels: gateways.channels,
    payoutChannels: gateways.channels.filter(({ capabilities }) => capabilities.payouts),
    callbackUrl: await network.proxyTo([receiver.url]),
    close: () =>
      Promise.all([receiver.close(), gateways.close(), dujiao.close(), ...sites.map(({ db }) => db.destroy())]),
  };
}

async function stockSites([shop, middle, source], seen, orders) {
  async function addCards(site, count, price) {
    const goods = await addCardProduct(site, { count, price });
    seen.stocked.push(...goods.cards);
    return goods;
  }

  source.goods = {
    cards: await addCards(source, orders * MOST_UNITS, '10.00'),
    // These sell out part of the way through, while the resellers still list them.
    scarce: await addCards(source, Math.ceil(orders / 20), '7.35'),
    manual: await addManualProduct(source, { price: '19.99' }),
  };
  await resellAll(middle, source);
  await resellAll(shop, middle);

  shop.ownCards = await addCards(shop, Math.ceil(orders / 50), '30.00');
  shop.bargains = [];
  while (shop.bargains.length < orders / ORDERS_PER_BARGAIN) shop.bargains.push(await addCards(shop, 1, '5.00'));
}

async function resellAll(site, supplier) {
  const connection = await connect(site, supplier, {
    balance: FUNDS,
    markup_percent: '10',
    retry_intervals: [1, 2, 4],
  });
  site.supplier = { name: supplier.name, connectionId: connection.id, buyerId: connection.account.id };
  site.goods = {};
  for (const [kind, goods] of Object.entries(supplier.goods)) site.goods[kind] = await resell(site, connection, goods);
}

async function openToShoppers(shop, seen, orders) {
  // The shortest waits that can be set, so that holds expire and unknown payouts become cases within a run.
  await liftCheckoutCaps(shop, { hold_minutes: 1 });
  const limits = { max_per_buyer_per_day: FUNDS, max_per_day: FUNDS };
  await shop.admin.put('/settings/payouts', { ...limits, approval_above: '60.00', unknown_case_minutes: 1 });

  shop.couponCode = 'LOYAL';
  await shop.admin.post('/coupons', { code: shop.couponCode, type: 'percent', value: '5.00' });

  async function addMembers(count, funds) {
    const members = [];
    while (members.length < count) members.push(await addMember(shop, { balance: funds }));
    seen.buyers.push(...members.map(({ id }) => ({ site: shop.name, id, funds })));
    return members;
  }
  shop.members = await addMembers(orders / ORDERS_PER_MEMBER, FUNDS);
  shop.poorMembers = await addMembers(orders / ORDERS_PER_POOR_MEMBER, '0.00');
  shop.rogue = await addOperator(shop, 'rogue');
  shop.secondRogue = await addOperator(shop, 'second-rogue');
}

export function chooseItem(dice, site) {
  const kind = dice.weighted({ cards: 65, manual: 27, scarce: 8, ...(site.goods.dujiao && { dujiao: 25 }) });
  return { kind, sku_id: site.goods[kind].skuId, quantity: dice.between(1, MOST_UNITS) };
}

/** Notes an order before it is sent. Each of its `views` is one sight of it, in one shape for peers and shoppers. */
export function noteOrder({ seen }, site, fields) {
  const order = { site: site.name, key: randomUUID(), views: [], refunds: [], ...fields };
  seen.orders.push(order);
  return order;
}
