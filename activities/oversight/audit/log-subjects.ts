import { type RawBuilder, sql } from 'kysely';
import type { Localized } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';

const PRODUCT_OF_SKU = 'join products p on p.id = s.product_id';

/** By the first word of a path: the rows that its id points to, as `it`, and what people call one. */
const NAMES: Record<string, [rows: string, name: string]> = {
  'alert-destinations': ['alert_destinations it', 'it.name'],
  buyers: ['buyers it', 'it.email'],
  'card-batches': [`card_batches it join skus s on s.id = it.sku_id ${PRODUCT_OF_SKU}`, 'p.title'],
  cards: [`cards it join skus s on s.id = it.sku_id ${PRODUCT_OF_SKU}`, 'p.title'],
  categories: ['categories it', 'it.name'],
  channels: ['channels it', 'it.name'],
  connections: ['connections it', 'it.name'],
  coupons: ['coupons it', 'it.code'],
  credentials: ['credentials it join buyers b on b.id = it.buyer_id', 'b.email'],
  'gift-card-batches': ['gift_card_batches it', 'it.name'],
  guests: ['buyers it join orders o on o.buyer_id = it.id', 'o.order_no'],
  levels: ['member_levels it', 'it.name'],
  lines: ['order_lines it', 'it.line_no'],
  mappings: ['mappings it join products p on p.id = it.product_id', 'p.title'],
  operators: ['operators it', 'it.username'],
  orders: ['orders it', 'it.order_no'],
  pages: ['shop_pages it', 'it.title'],
  payments: ['payments it', 'it.reference'],
  'payout-channels': ['channels it', 'it.name'],
  payouts: ['payouts it', 'it.reference'],
  procurements: ['procurements it', 'it.line_no'],
  products: ['products it', 'it.title'],
  promotions: ['promotions it join products p on p.id = it.product_id', 'p.title'],
  skus: ['skus it join products p on p.id = it.product_id', 'p.title'],
  sources: [`sku_sources it join skus s on s.id = it.sku_id ${PRODUCT_OF_SKU}`, 'p.title'],
};

interface Entry {
  path: string;
  result_id: number | null;
  details: Record<string, unknown>;
}

type Name = string | Localized;

/** Adds today's name of what each entry acted on or made. It is null where that has none, or is gone. */
export async function withSubjects<Listed extends Entry>(db: Db, entries: Listed[]) {
  const targets = entries.map(({ path, result_id, details }) => {
    const [, kind = '', rest] = path.split('/');
    const [firstOfMany] = Array.isArray(details.product_ids) ? details.product_ids : [];
    return { kind, id: rest === undefined ? result_id : Number(rest === 'bulk' ? firstOfMany : rest) };
  });

  const selects = Object.entries(NAMES).map(([kind, [rows, name]]): RawBuilder<unknown> => {
    const ids = targets.filter((each) => each.kind === kind && Number.isSafeInteger(each.id)).map(({ id }) => id);
    return sql`
      select ${sql.lit(kind)} || '/' || it.id as key, to_jsonb(${sql.raw(name)}) as name
      from ${sql.raw(rows)} where it.id = any (${ids})`;
  });
  const { rows } = await sql<{ key: string; name: Name | null }>`${sql.join(selects, sql` union all `)}`.execute(db);
  const names = new Map(rows.map(({ key, name }) => [key, name]));

  return entries.map((entry, index) => {
    const target = targets[index];
    return { ...entry, subject: names.get(`${target?.kind}/${target?.id}`) ?? null };
  });
}
