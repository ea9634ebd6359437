import { createCipheriv, createHash, createHmac, randomBytes } from 'node:crypto';
import bcrypt from 'bcryptjs';

export const PASSWORD = 'old 密码+1';
export const LONG_AGO = new Date('2026-08-07T07:04:05.123Z');
export const LATER = new Date('2026-08-08T00:00:00Z');

const PASSWORD_HASH = bcrypt.hashSync(PASSWORD, 4).replace('$2b$', '$2a$');
const WITH_CARDS = { completed: 'used', pending_payment: 'reserved' };

const cents = (amount) => Math.round(Number(amount) * 100);
const amountOf = (inCents: number) => (inCents / 100).toFixed(2);

/** Makes the rows that a Dujiao-Next shop would, from its description. `storing.ts` puts them in a database. */
export class ShopBuilder {
  secretKey = 'example-app-secret';
  rows = [];
  files = {};
  /** SQL to run once the rows are in. */
  statements = [];
  #lastIds = {};
  #wallets = new Map();

  add(table: string, fields) {
    this.#lastIds[table] = fields.id ?? (this.#lastIds[table] ?? 0) + 1;
    const row = { id: this.#lastIds[table], created_at: LONG_AGO, ...fields };
    this.rows.push([table, row]);
    return row;
  }

  setting(key: string, value_json) {
    this.add('settings', { key, value_json });
  }

  upload(name: string, content): string {
    this.files[`uploads/${name}`] = content;
    return `/uploads/${name}`;
  }

  encrypt(text: string): string {
    const nonce = randomBytes(12);
    const cipher = createCipheriv('aes-256-gcm', createHash('sha256').update(this.secretKey).digest(), nonce);
    return Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]).toString('hex');
  }

  guest(email: string, password: string) {
    const mac = createHmac('sha256', this.secretKey).update(`${email}\0${password}`).digest('hex');
    return { user_id: 0, guest_email: email, guest_password: `hmac-sha256:${mac}` };
  }

  admin(username: string, fields = {}) {
    return this.add('admins', { username, password_hash: PASSWORD_HASH, is_super: true, ...fields });
  }

  member(email: string, { balance = '0', ...fields } = {}) {
    const user = this.add('users', { email, password_hash: PASSWORD_HASH, status: 'active', ...fields });
    if (cents(balance) > 0) this.moveMoney(user, 'recharge', balance);
    return user;
  }

  /** A negative amount goes out. Returns the wallet's row. */
  moveMoney(user, type: string, amount, order_id = null) {
    if (!this.#wallets.has(user.id))
      this.#wallets.set(user.id, this.add('wallet_accounts', { user_id: user.id, balance: 0 }));
    const wallet = this.#wallets.get(user.id);
    wallet.balance = amountOf(cents(wallet.balance) + cents(amount));

    const direction = cents(amount) < 0 ? 'out' : 'in';
    this.add('wallet_transactions', { user_id: user.id, order_id, type, direction, amount: Math.abs(amount) });
    return wallet;
  }

  credential(user, fields = {}) {
    const pair = { api_key: randomBytes(32).toString('hex'), api_secret: randomBytes(64).toString('hex') };
    return this.add('api_credentials', { user_id: user.id, ...pair, status: 'approved', is_active: true, ...fields });
  }

  product(slug: string, fields = {}) {
    const title_json = { 'zh-CN': `商品 ${slug}`, 'en-US': slug };
    return this.add('products', {
      slug,
      title_json,
      category_id: 0,
      fulfillment_type: 'auto',
      is_active: true,
      ...fields,
    });
  }

  sku(product, price_amount, fields = {}) {
    const usual = { sku_code: 'DEFAULT', spec_values_json: {}, is_active: true, manual_stock_total: 0 };
    return Object.assign(this.add('product_skus', { product_id: product.id, price_amount, ...usual, ...fields }), {
      product,
    });
  }

  card(sku, secret: string, fields = {}) {
    const place = { product_id: sku.product_id, sku_id: sku.id, batch_id: 1 };
    return this.add('card_secrets', { ...place, secret, status: 'available', ...fields });
  }

  connection(base_url: string, { api_key, api_secret }, fields = {}) {
    const terms = { retry_max: 5, retry_intervals: '[1]', exchange_rate: 1, price_markup_percent: 0, callback_url: '' };
    const credential = { api_key, api_secret: this.encrypt(api_secret) };
    return this.add('site_connections', {
      name: 'Supplier',
      base_url,
      ...credential,
      status: 'active',
      ...terms,
      ...fields,
    });
  }

  /** Returns the SKU. The supplier's product and SKU both have the id `theirs`. */
  resell(connection, slug: string, price, { theirs = 1, cost = '8.00' } = {}) {
    const sku = this.sku(this.product(slug, { fulfillment_type: 'upstream', is_mapped: true }), price);
    const mapping = this.add('product_mappings', {
      connection_id: connection.id,
      local_product_id: sku.product_id,
      upstream_product_id: theirs,
      upstream_fulfillment_type: 'auto',
      upstream_status: 'active',
      is_active: true,
    });
    const offer = { upstream_sku_id: theirs, upstream_price: cost, upstream_stock: -1, upstream_is_active: true };
    this.add('sku_mappings', { product_mapping_id: mapping.id, local_sku_id: sku.id, ...offer });
    return sku;
  }

  /**
   * A checkout by a member or a `guest()`. A line is `{ sku, quantity, cards, payload, data, status, item }`, and its
   * cards are delivered unless it says `payload: null`. A member pays from their wallet.
   */
  order(buyer, lines, { status = 'completed', request = undefined, isChildless = false, ...fields } = {}) {
    const isPaid = !['pending_payment', 'canceled'].includes(status);
    const who = buyer.guest_email ? buyer : { user_id: buyer.id };
    const common = { ...who, status, currency: 'CNY', paid_at: isPaid ? LONG_AGO : null, ...fields };
    const parent = this.add('orders', { ...common, total_amount: 0 });
    parent.order_no = `DJ20260807150405${String(parent.id).padStart(6, '0')}`;

    parent.children = lines.map((line, index) => {
      const own = { parent_id: parent.id, order_no: `${parent.order_no}-0${index + 1}`, status: line.status ?? status };
      const child = isChildless ? parent : this.add('orders', { ...common, ...own, refunded_amount: 0 });
      const charge = this.#addItem(child, line, WITH_CARDS[status] ?? 'used');
      if (!isChildless) child.total_amount = amountOf(charge);
      parent.total_amount = amountOf(cents(parent.total_amount) + charge);
      return { id: child.id, order_no: child.order_no };
    });

    if (common.paid_at && who.user_id) this.moveMoney(buyer, 'order_pay', -parent.total_amount, parent.id);
    if (request) this.add('downstream_order_refs', { order_id: parent.id, callback_status: 'sent', ...request });
    return parent;
  }

  /** Returns the line's charge, in cents. */
  #addItem(order, { sku, cards = [], quantity = cards.length || 1, data, item = {}, ...line }, cardStatus: string) {
    const { fulfillment_type, title_json } = sku.product;
    const total = cents(sku.price_amount) * quantity;
    this.add('order_items', {
      order_id: order.id,
      product_id: sku.product_id,
      sku_id: sku.id,
      title_json,
      sku_snapshot_json: { sku_code: sku.sku_code, spec_values: sku.spec_values_json },
      quantity,
      unit_price: sku.price_amount,
      total_price: amountOf(total),
      fulfillment_type,
      ...item,
    });

    const { payload = cardStatus === 'used' ? cards.join('\n') : '' } = line;
    const status = payload === null ? 'reserved' : cardStatus;
    for (const secret of cards) this.card(sku, secret, { status, order_id: order.id });
    if (payload) {
      const delivered = { status: 'delivered', payload, logistics_json: data, delivered_at: LONG_AGO };
      this.add('fulfillments', { order_id: order.id, type: fulfillment_type, ...delivered });
    }
    return total - cents(item.coupon_discount ?? 0);
  }

  refund(order, amount, type = 'wallet') {
    this.add('order_refund_records', { order_id: order.id, type, amount, remark: '退款', created_at: LATER });
  }

  purchase(connection, order, status: string, fields = {}) {
    const [{ id, order_no }] = order.children;
    const local = { connection_id: connection.id, local_order_id: id, local_order_no: order_no };
    return this.add('procurement_orders', { ...local, status, upstream_order_id: 0, upstream_amount: 0, ...fields });
  }
}
