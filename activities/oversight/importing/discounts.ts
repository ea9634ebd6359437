import Big from 'big.js';
import { sql } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import { BUYER_KINDS } from '../../trade/discounts/tables.js';
import { continueIds, insertRows, type NewRow } from './bulk.js';
import type { Catalog } from './catalog.js';
import { IMPORTER, type Move } from './move.js';
import type { Old } from './source/tables.js';

const COUPON_TYPES = ['fixed', 'percent'] as const;
const PROMOTION_TYPES = [...COUPON_TYPES, 'special_price'] as const;

export async function importDiscounts(move: Move, catalog: Catalog): Promise<void> {
  await importCoupons(move);
  await importPromotions(move, catalog);
  await importGiftCards(move);
}

/** What coupons and promotions share. Undefined for one that could take nothing off. */
function termsOf<Type extends string>(old: Old<'coupons' | 'promotions'>, types: readonly Type[], now: Date) {
  const { id, min_amount, starts_at, ends_at, is_active, created_at } = old;
  const type = types.find((each) => each === old.type);
  if (!type || new Big(old.value).lte(0)) return undefined;

  const value: Money = type === 'percent' && new Big(old.value).gt(100) ? '100.00' : old.value;
  return { id, type, value, min_amount, starts_at, ends_at, is_active, created_at: created_at ?? now };
}

async function importCoupons({ shop, trx, notes, now }: Move): Promise<void> {
  const rows: NewRow<'coupons'>[] = [];
  for (const old of await shop.all('coupons')) {
    const terms = termsOf(old, COUPON_TYPES, now);
    // There a coupon is for the products that it lists. Here one that lists none is for all.
    if (!terms || old.scope_ref_ids.length === 0) {
      notes.add('discount_left', { name: old.code });
      continue;
    }
    rows.push({
      ...terms,
      code: old.code,
      per_item_discount: old.per_item_discount,
      max_discount: old.max_discount,
      usage_limit: Math.max(0, old.usage_limit),
      per_user_limit: Math.max(0, old.per_user_limit),
      earlier_uses: old.used_count,
      excludes_tier_prices: old.disabled_wholesale_price,
      product_ids: old.scope_ref_ids,
      level_ids: old.member_levels,
      buyer_kinds: BUYER_KINDS.filter((kind) => old.payment_roles.includes(kind)),
    });
  }
  await insertRows(trx, 'coupons', rows);
  await continueIds(trx, 'coupons');

  for await (const uses of shop.pages('coupon_usages')) {
    await sql`
      insert into coupon_uses (order_id, coupon_id, email)
      select o.id, c.id, lower(b.email)
      from unnest(${uses.map((use) => use.order_id)}::bigint[], ${uses.map((use) => use.coupon_id)}::bigint[])
        as used (order_id, coupon_id)
      join orders o on o.id = used.order_id join buyers b on b.id = o.buyer_id join coupons c on c.id = used.coupon_id
      on conflict do nothing`.execute(trx);
  }

  // The count stays what it was. A limit that was overrun rises to meet it, and is as spent as before.
  await sql`
    update coupons set
      earlier_uses = greatest(earlier_uses - standing, 0),
      usage_limit = case when usage_limit > 0 then greatest(usage_limit, earlier_uses, standing) else 0 end
    from (
      select id, (select count(*) from standing_coupon_uses where coupon_id = c.id) as standing from coupons c
    ) counted where counted.id = coupons.id`.execute(trx);
}

async function importPromotions({ shop, trx, notes, now }: Move, catalog: Catalog): Promise<void> {
  const rows: NewRow<'promotions'>[] = [];
  for (const old of await shop.all('promotions')) {
    const terms = termsOf(old, PROMOTION_TYPES, now);
    const name = old.name || `#${old.id}`;
    if (terms && catalog.products.has(old.scope_ref_id)) rows.push({ ...terms, product_id: old.scope_ref_id, name });
    else notes.add('discount_left', { name });
  }
  await insertRows(trx, 'promotions', rows);
  await continueIds(trx, 'promotions');

  const raising = await sql<{ name: string }>`
    select name from promotions p where type = 'special_price' and is_active and (ends_at is null or ends_at > now())
      and exists (select from skus where product_id = p.product_id and is_active and price < p.value)`.execute(trx);
  for (const promotion of raising.rows) notes.add('raising_promotion', promotion);
}

async function importGiftCards({ shop, trx, site, notes, now }: Move): Promise<void> {
  // Here the value and the expiry are the batch's. There they are each card's.
  const batchIds = new Map<string, number>();

  for await (const page of shop.pages('gift_cards')) {
    const [batches, cards]: [NewRow<'gift_card_batches'>[], NewRow<'gift_cards'>[]] = [[], []];

    for (const old of page.filter(({ amount }) => new Big(amount).gt(0))) {
      const { id, name, amount, currency, expires_at, redeemed_at } = old;
      const key = [old.batch_id, amount, expires_at?.getTime()].join();
      if (!batchIds.has(key)) {
        batchIds.set(key, batchIds.size + 1);
        const made = { created_by: IMPORTER, created_at: old.created_at ?? now };
        batches.push({ id: batchIds.size, name, amount, expires_at, ...made });
      }

      const isForeign = old.status === 'active' && currency !== '' && currency !== site.config.currency;
      const isOwed = isForeign && (!expires_at || expires_at > now);
      if (isOwed) notes.add('foreign_gift_card', { name: `${name} #${id}`, amount, currency });

      const code = old.code.trim().toUpperCase();
      cards.push({
        id,
        batch_id: batchIds.get(key),
        sealed_code: site.vault.seal(code),
        fingerprint: site.vault.fingerprint(code),
        status: (['active', 'redeemed'] as const).find((each) => each === old.status && !isForeign) ?? 'disabled',
        redeemed_at,
      });
    }
    await insertRows(trx, 'gift_card_batches', batches);
    await insertRows(trx, 'gift_cards', cards);
  }
  await continueIds(trx, 'gift_card_batches');
  await continueIds(trx, 'gift_cards');
}
