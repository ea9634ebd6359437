import { LATER, LONG_AGO, ShopBuilder } from './old-shop.js';

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><rect width="8" height="8"/></svg>';

export const TOTP_SECRET = 'JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP';

export const FORM = {
  fields: [
    { key: 'account', type: 'text', required: true, label: { 'zh-CN': '账号' } },
    { key: 'server', type: 'select', required: true, options: ['R&amp;D', 'EU'] },
  ],
};

/** A shop with some of everything, and nothing left for a supplier to do. */
export function exampleShop() {
  const old = new ShopBuilder();
  const goods = addCatalogue(old);
  const people = addPeople(old);
  const orders = addOrders(old, goods, people);
  addMarketing(old, goods, orders);
  addSettings(old);
  return { old, goods, people, orders };
}

function addCatalogue(old: ShopBuilder) {
  const picture = old.upload('common/商品 1.png', PNG);
  const category = (slug, fields = {}) =>
    old.add('categories', { slug, name_json: { 'zh-CN': slug }, parent_id: 0, is_active: true, ...fields });
  const games = category('games', { id: 3, parent_id: 9, icon: '🎮' });
  category('all', { id: 9 });
  category('gone', { deleted_at: LATER });
  const closed = category('closed', { is_active: false });

  const pass = old.product('pass', {
    id: 40,
    category_id: games.id,
    images: [picture, '/uploads/lost.png', '/uploads/../config.yml'],
    content_json: { 'zh-CN': `<p>说明</p><img src="https://shop.example.com${encodeURI(picture)}">` },
    instructions_json: { 'en-US': '<p>Keep it safe</p>' },
    max_purchase_quantity: 6,
    price_amount: 4,
    wholesale_prices: [
      { min_quantity: 3, unit_price: '8.50' },
      { min_quantity: 2, unit_price: '90.00', sku_id: 72, sku_code: 'year' },
    ],
  });
  const month = old.sku(pass, '10.00', { id: 70, sku_code: 'month', spec_values_json: { 'zh-CN': '月卡' } });
  const week = old.sku(pass, '4.00', { sku_code: 'week' });
  const year = old.sku(pass, '99.90', { sku_code: 'year' });

  const manual = { fulfillment_type: 'manual', manual_form_schema_json: FORM, payment_channel_ids: '[2]' };
  const topUp = old.sku(old.product('top-up', manual), '30.00', { manual_stock_total: 4, cost_price_amount: 20 });
  const book = old.sku(old.product('book', { purchase_type: 'member' }), '19.90');
  const hidden = old.sku(old.product('hidden', { category_id: closed.id }), '1.00');
  const deleted = old.sku(old.product('deleted', { deleted_at: LATER }), '2.00', { deleted_at: LATER });
  old.product('never-sold', { deleted_at: LATER });
  const neverSold = old.sku(pass, '1.00', { id: 500, sku_code: 'never-sold' });
  old.statements.push(`delete from product_skus where id in (${week.id}, ${neverSold.id})`);

  old.card(month, 'DELETED', { deleted_at: LATER });
  old.card(month, 'USED-BY-HAND', { status: 'used' });
  old.card(month, 'STRANDED', { status: 'reserved', order_id: 9999 });
  for (const secret of ['00123', 'a+b "卡" \\ <&>', 'M3', 'M4', 'M5', 'M6', 'M7', 'M8']) old.card(month, secret);
  for (const secret of ['Y1', 'Y2', 'two\nlines']) old.card(year, secret);
  for (const secret of ['the same link', 'the same link']) old.card(book, secret);
  old.card(week, 'OF-A-REMOVED-SKU');
  old.card(deleted, 'OF-A-DELETED-PRODUCT');

  const level = { name_json: { 'en-US': 'Level' }, is_active: true };
  old.add('member_levels', { ...level, slug: 'regular', discount_rate: 0, is_default: true });
  const partner = old.add('member_levels', { ...level, slug: 'partner', discount_rate: 90 });
  const priced = { member_level_id: partner.id, product_id: pass.id };
  old.add('member_level_prices', { ...priced, sku_id: month.id, price_amount: 9.2 });
  old.add('member_level_prices', { ...priced, sku_id: 0, price_amount: 95 });

  return { month, week, year, topUp, book, hidden, deleted, neverSold, partner };
}

function addPeople(old: ShopBuilder) {
  old.admin('Boss');
  old.admin('careful', { totp_secret: old.encrypt(TOTP_SECRET), totp_enabled_at: LONG_AGO });
  old.admin('helper', { is_super: false });
  old.admin('fired', { deleted_at: LATER });

  const alice = old.member('alice@example.com', { id: 7, balance: '100.10', display_name: '爱丽丝' });
  const reseller = old.member('reseller@example.com', { balance: '1000', member_level_id: 2 });
  const [paused, banned, applicant] = ['paused', 'banned', 'applicant'].map((name) =>
    old.member(`${name}@example.com`, { balance: '50', status: name === 'banned' ? 'disabled' : 'active' }),
  );
  const credentials = {
    reseller: old.credential(reseller),
    paused: old.credential(paused, { is_active: false }),
    banned: old.credential(banned),
    applicant: old.credential(applicant, { status: 'pending_review', is_active: false, api_secret: '' }),
  };

  const telegram = old.member('telegram_42@login.local', { balance: '12.30', password_setup_required: true });
  old.add('user_oauth_identities', { user_id: telegram.id, provider: 'telegram', provider_user_id: '42' });
  old.member('left@example.com', { balance: '3', deleted_at: LATER });
  const muddled = old.member('muddled@example.com');
  old.moveMoney(muddled, 'admin_adjust', '20').balance = '25.00';

  const affiliate_profile_id = old.add('affiliate_profiles', { user_id: alice.id }).id;
  for (const [status, commission_amount] of Object.entries({ available: 1.1, pending_confirm: 2.2, withdrawn: 9 })) {
    old.add('affiliate_commissions', { affiliate_profile_id, status, commission_amount });
  }
  const reseller_id = old.add('reseller_profiles', { user_id: reseller.id }).id;
  old.add('reseller_balance_accounts', {
    reseller_id,
    currency: 'CNY',
    available_amount_cache: 7,
    locked_amount_cache: 1,
  });

  return { alice, reseller, muddled, credentials };
}

function addOrders(old: ShopBuilder, { month, week, book, topUp, deleted }, { alice, reseller }) {
  const asPeer = (number: string, lines, fields = {}) =>
    old.order(reseller, lines, { request: { downstream_order_no: number, callback_url: '' }, ...fields });
  const guest = old.guest('guest@example.com', '访客 pw');
  const answers = { manual_form_submission_json: { account: 'a&amp;b &lt;&#34;&amp;lt;', server: 'R&amp;D' } };

  const orders = {
    cart: old.order(
      alice,
      [
        { sku: month, cards: ['A1', 'A2'], item: { coupon_discount: 3 } },
        { sku: book, cards: ['the same link'] },
      ],
      { status: 'partially_refunded', refunded_amount: 4.5 },
    ),
    childless: old.order(
      alice,
      [
        { sku: deleted, cards: ['D1'], payload: '' },
        { sku: week, cards: ['W1', 'W2'], payload: 'D1\nW1\nW2' },
      ],
      { isChildless: true },
    ),
    guest: old.order(guest, [{ sku: month, cards: ['G1'] }]),
    clearPassword: old.order({ ...guest, guest_password: '访客 pw' }, [{ sku: month, quantity: 2, payload: 'G2\nG3' }]),
    canceledPaid: old.order(guest, [{ sku: topUp }], { status: 'canceled', paid_at: LONG_AGO }),
    unpaid: old.order(alice, [{ sku: month, cards: ['HELD'] }], { status: 'pending_payment', expires_at: LATER }),

    failedFirst: asPeer('TWICE', [{ sku: month }], { status: 'canceled' }),
    paidSecond: asPeer('TWICE', [{ sku: month, cards: ['P1'] }]),
    paidThird: asPeer('TWICE', [{ sku: month, cards: ['P2'] }]),
    failed: asPeer('FAILED', [{ sku: month }], { status: 'canceled' }),
    unnumbered: asPeer('', [{ sku: week, cards: ['W3'] }]),
    childRefund: asPeer('REFUNDED', [{ sku: month, cards: ['P3'] }], { status: 'partially_refunded' }),
    refundedUndelivered: asPeer('UNDELIVERED', [{ sku: topUp }], { status: 'refunded', refunded_amount: 30 }),
    byHand: asPeer('BY-HAND', [{ sku: topUp, payload: 'done', data: { note: 'done' } }], { status: 'completed' }),
    waiting: asPeer('WAITING', [{ sku: topUp, item: answers }], { status: 'fulfilling' }),
  };

  old.refund(orders.cart, 4.5);
  old.moveMoney(alice, 'admin_refund', 4.5, orders.cart.id);
  old.refund(orders.childRefund.children[0], 2, 'manual');
  old.refund(orders.refundedUndelivered, 30);
  old.moveMoney(reseller, 'admin_refund', 30, orders.refundedUndelivered.id);
  old.moveMoney(alice, 'order_pay', -4, orders.unpaid.id);
  old.add('payments', {
    order_id: orders.unpaid.id,
    channel_id: 2,
    amount: 6,
    gateway_order_no: 'DJP1',
    status: 'pending',
  });
  old.add('orders', { id: 900, order_no: 'DJ900', user_id: alice.id, status: 'canceled', deleted_at: LATER });
  return orders;
}

function addMarketing(old: ShopBuilder, { month, year }, orders): void {
  const terms = { type: 'fixed', value: 3, usage_limit: 3, used_count: 2, per_user_limit: 1, is_active: true };
  const coupon = old.add('coupons', { ...terms, code: 'Save3', scope_ref_ids: `[${month.product_id}]` });
  old.add('coupon_usages', { coupon_id: coupon.id, order_id: orders.cart.id });
  old.add('coupons', { ...terms, code: 'FOR-NOTHING', scope_ref_ids: '[]' });
  old.add('promotions', { scope_ref_id: year.product_id, type: 'percent', value: 20, min_amount: 99, is_active: true });

  const gift = { name: 'Gift', amount: 25, currency: 'CNY', batch_id: 1 };
  old.add('gift_cards', { ...gift, code: 'GCACTIVE', status: 'active' });
  old.add('gift_cards', { ...gift, code: 'GCSPENT', status: 'redeemed', redeemed_user_id: 7 });
  old.add('gift_cards', { ...gift, code: 'GCEXPIRED', status: 'active', expires_at: LATER });
}

function addSettings(old: ShopBuilder): void {
  old.setting('migration/payment_provider_bepusdt_rename_v1', { done: true });
  old.setting('site_config', {
    currency: 'CNY',
    brand: { site_name: '老店', site_url: 'https://shop.example.com', site_icon: old.upload('logo.svg', SVG) },
    contact: { whatsapp: 'ask us', telegram: 'https://t.me/old_shop', qq: '' },
    legal: { terms: { 'zh-CN': '条款', 'en-US': '' } },
  });

  old.add('banners', { image: '/uploads/logo.svg', link_value: '/products/pass', is_active: true });
  old.add('banners', { image: '/uploads/logo.svg', is_active: true, end_at: LATER });

  const gateway_url = 'http://127.0.0.1:9';
  const channel = (name, provider_type, config_json, fields = {}) =>
    old.add('payment_channels', {
      name,
      provider_type,
      config_json: { gateway_url, ...config_json },
      is_active: true,
      ...fields,
    });
  channel('微信', 'epay', { merchant_id: 1001, merchant_key: 'epay-key' }, { channel_type: 'wechat', fee_rate: 1.5 });
  channel('USDT', 'bepusdt', { auth_token: 'be-token', trade_type: 'usdt.trc20', fiat: 'CNY' }, { min_amount: 10 });
  channel(
    'GMPay',
    'epusdt',
    { pid: '1000', secret_key: 'ep-key', token: 'usdt', network: 'tron' },
    { is_active: false },
  );
  channel('Stripe', 'official', {}, { channel_type: 'stripe' });
}
