import { randomUUID } from 'node:crypto';
import { openBooks } from '../rig/books.js';
import { addCardProduct, addManualProduct, connect, resell } from '../support/goods.js';
import { jsonClient, listen } from '../support/http.js';
import { addPeer, peerClient } from '../support/peer.js';
import { addMember, liftCheckoutCaps } from '../support/shoppers.js';
import { connectGateways } from './gateways.js';

export const FUNDS = '1000000.00';
const MOST_UNITS = 3;
const ORDERS_PER_MEMBER = 60;

/**
 * Three sites: `shop` resells `middle`, which resells `source`. Whoever calls a site goes through its proxy.
 * `seen` gathers all that the clients send and are told.
 */
export async function buildWorld(cluster, network, { orders, copies }) {
  const addSite = async (name) => {
    const site = await cluster.addSite(name, { copies, publicUrlFor: (urls) => network.proxyTo(urls) });
    const operator = jsonClient(`${site.env.PUBLIC_URL}/api/v1/admin`, {
      Authorization: `Bearer ${site.env.ADMIN_TOKEN}`,
    });
    const shop = () => jsonClient(`${site.env.PUBLIC_URL}/api/v1/shop`);
    return { ...site, url: site.env.PUBLIC_URL, operator, shop, db: openBooks(site) };
  };
  const sites = await Promise.all(['shop', 'middle', 'source'].map(addSite));
  const [shop, middle, source] = sites;

  source.goods = {
    cards: await addCardProduct(source, { count: orders * MOST_UNITS * 2, price: '10.00' }),
    // These sell out part of the way through, while the resellers still list them.
    scarce: await addCardProduct(source, { count: Math.ceil(orders / 20), price: '7.35' }),
    manual: await addManualProduct(source, { price: '19.99' }),
  };
  await resellAll(middle, source);
  await resellAll(shop, middle);

  const seen = {
    stocked: [...source.goods.cards.cards, ...source.goods.scarce.cards],
    buyers: [],
    orders: [],
    callbacks: [],
    payments: [],
    withdrawals: [],
    resolvedByHand: [],
    acknowledgedWebhooks: [],
  };
  for (const site of sites) {
    const { id, credential } = await addPeer(site, { balance: FUNDS });
    site.peer = { id, ...peerClient(site.url, credential) };
    seen.buyers.push({ site: site.name, id, funds: FUNDS });
  }

  await openToShoppers(shop, Math.ceil(orders / ORDERS_PER_MEMBER));
  seen.buyers.push(...shop.members.map(({ id }) => ({ site: shop.name, id, funds: FUNDS })));
  const gateways = await connectGateways(shop, network);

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
    channels: gateways.channels,
    callbackUrl: await network.proxyTo([receiver.url]),
    close: () => Promise.all([receiver.close(), gateways.close(), ...sites.map(({ db }) => db.destroy())]),
  };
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

async function openToShoppers(shop, memberCount) {
  // The shortest waits that can be set, so that holds expire and unknown payouts become cases within a run.
  await liftCheckoutCaps(shop, { hold_minutes: 1 });
  const limits = { max_per_buyer_per_day: FUNDS, max_per_day: FUNDS };
  await shop.admin.put('/settings/payouts', { ...limits, approval_above: '60.00', unknown_case_minutes: 1 });

  shop.members = [];
  while (shop.members.length < memberCount) shop.members.push(await addMember(shop, { balance: FUNDS }));
}

export function chooseItem(dice, site) {
  const kind = dice.weighted({ cards: 65, manual: 27, scarce: 8 });
  return { kind, sku_id: site.goods[kind].skuId, quantity: dice.between(1, MOST_UNITS) };
}

/** Notes an order before it is sent. Each of its `views` is one sight of it, in one shape for peers and shoppers. */
export function noteOrder({ seen }, site, fields) {
  const order = { site: site.name, key: randomUUID(), views: [], refunds: [], ...fields };
  seen.orders.push(order);
  return order;
}
