// A Dujiao-Next database, written apart from the importer's own list so that the two cannot share a mistake.
// A column is text unless its name is followed by a kind: i integer, m money, j JSON, b boolean or t time.
const COLUMNS = {
  admins: 'username password_hash is_super:b totp_secret totp_enabled_at:t',
  categories: 'parent_id:i slug name_json:j icon sort_order:i is_active:b',
  products: `category_id:i slug title_json:j description_json:j content_json:j instructions_json:j seo_meta_json:j
    images:j tags:j manual_form_schema_json:j fulfillment_type is_mapped:b is_active:b sort_order:i purchase_type
    min_purchase_quantity:i max_purchase_quantity:i stock_display_mode payment_channel_ids
    price_amount:m wholesale_prices:j`,
  product_skus: `product_id:i sku_code spec_values_json:j price_amount:m cost_price_amount:m is_active:b sort_order:i
    manual_stock_total:i manual_stock_locked:i manual_stock_sold:i`,
  card_secrets: 'product_id:i sku_id:i batch_id:i secret status order_id:i used_at:t',
  card_secret_batches: 'batch_no source note',
  users: `email password_hash display_name locale status member_level_id:i admin_note password_setup_required:b
    email_verified_at:t totp_secret totp_enabled_at:t`,
  user_oauth_identities: 'user_id:i provider provider_user_id',
  wallet_accounts: 'user_id:i balance:m',
  wallet_transactions: 'user_id:i order_id:i type direction amount:m currency reference remark',
  wallet_recharge_orders: 'recharge_no user_id:i payment_id:i amount:m status',
  member_levels: `slug name_json:j icon discount_rate:m recharge_threshold:m spend_threshold:m is_default:b
    sort_order:i is_active:b`,
  member_level_prices: 'member_level_id:i product_id:i sku_id:i price_amount:m',
  api_credentials: 'user_id:i api_key api_secret status is_active:b reject_reason',
  site_connections: `name base_url api_key api_secret protocol callback_url status retry_max:i retry_intervals
    exchange_rate:m price_markup_percent:m price_rounding_mode auto_sync_price:b`,
  product_mappings: `connection_id:i local_product_id:i upstream_product_id:i upstream_fulfillment_type upstream_status
    is_active:b`,
  sku_mappings: `product_mapping_id:i local_sku_id:i upstream_sku_id:i upstream_price:m upstream_stock:i
    upstream_is_active:b`,
  orders: `order_no parent_id:i user_id:i guest_email guest_password guest_locale status currency total_amount:m
    wallet_paid_amount:m online_paid_amount:m refunded_amount:m coupon_id:i expires_at:t paid_at:t canceled_at:t`,
  order_items: `order_id:i product_id:i sku_id:i title_json:j sku_snapshot_json:j quantity:i unit_price:m total_price:m
    coupon_discount:m cost_price:m fulfillment_type manual_form_schema_snapshot_json:j manual_form_submission_json:j`,
  fulfillments: 'order_id:i type status payload logistics_json:j delivered_at:t',
  order_refund_records: 'order_id:i type amount:m remark',
  downstream_order_refs: 'order_id:i api_credential_id:i downstream_order_no callback_url trace_id callback_status',
  procurement_orders: `connection_id:i local_order_id:i local_order_no upstream_order_id:i upstream_order_no status
    upstream_amount:m upstream_currency upstream_payload trace_id error_message`,
  coupons: `code type value:m min_amount:m max_discount:m usage_limit:i used_count:i per_user_limit:i per_item_discount:b
    disabled_wholesale_price:b payment_roles:j member_levels:j scope_ref_ids starts_at:t ends_at:t is_active:b`,
  coupon_usages: 'coupon_id:i user_id:i order_id:i discount_amount:m',
  promotions: 'name scope_ref_id:i type value:m min_amount:m starts_at:t ends_at:t is_active:b',
  gift_cards: 'name code amount:m currency status expires_at:t redeemed_at:t redeemed_user_id:i batch_id:i',
  payment_channels: `name provider_type channel_type interaction_mode fee_rate:m fixed_fee:m min_amount:m max_amount:m
    payment_roles:j member_levels:j payment_types:j is_active:b sort_order:i config_json:j`,
  payments: 'order_id:i channel_id:i provider_type amount:m fee_amount:m currency gateway_order_no status',
  affiliate_profiles: 'user_id:i',
  affiliate_commissions: 'affiliate_profile_id:i commission_amount:m status',
  reseller_profiles: 'user_id:i',
  reseller_balance_accounts: 'reseller_id:i currency available_amount_cache:m locked_amount_cache:m',
  banners: 'title_json:j image link_value is_active:b start_at:t end_at:t sort_order:i',
  posts: 'slug',
};

const TYPES = {
  sqlite: {
    id: 'integer primary key autoincrement',
    i: 'integer',
    m: 'decimal(20,2)',
    j: 'json',
    b: 'numeric',
    t: 'datetime',
  },
  postgres: { id: 'bigserial primary key', i: 'bigint', m: 'numeric(20,2)', j: 'json', b: 'boolean', t: 'timestamptz' },
};

const HAS_NO_DELETED_AT = ['downstream_order_refs', 'user_oauth_identities'];

const parse = (columns: string) => columns.split(/\s+/).map((column) => column.split(':'));

/** Each table's columns, as `[name, kind]`. */
export const SCHEMA = {
  settings: parse('key value_json:j'),
  ...Object.fromEntries(
    Object.entries(COLUMNS).map(([table, columns]) => [
      table,
      parse(`id:id created_at:t ${HAS_NO_DELETED_AT.includes(table) ? '' : 'deleted_at:t '}${columns}`),
    ]),
  ),
};

export function createTables(driver: keyof typeof TYPES): string {
  const definition = ([name, kind]) => `"${name}" ${TYPES[driver][kind] ?? 'text'}`;
  return Object.entries(SCHEMA)
    .map(([table, columns]) => `create table ${table} (${columns.map(definition)});`)
    .join('\n');
}
