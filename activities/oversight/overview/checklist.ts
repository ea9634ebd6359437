import { sql } from 'kysely';
import { z } from 'zod';
import type { Db } from '../../platform/db/database.js';
import { generalSettings } from '../../platform/settings/general.js';
import { productIsOnSale } from '../../trade/catalog/queries.js';

export const checklist = z.object({
  has_settings: z.boolean().describe("The shop's name and time zone have been saved"),
  has_goods: z.boolean().describe('Something is on sale and in stock'),
  has_channel: z.boolean().describe('A payment channel is enabled'),
  has_alerts: z.boolean().describe('Cases are sent somewhere'),
  has_sale: z.boolean(),
});

/** How far a new shop is on the way to its first sale. */
export function readChecklist(db: Db): Promise<z.output<typeof checklist>> {
  const exists = (rows: unknown) => sql<boolean>`exists (select from ${rows})`;

  const goods = sql`skus s join sku_stock on sku_id = s.id
    where s.is_active and not s.is_delisted and coalesce(sku_stock.stock, 1) > 0
      and exists (select from products where products.id = s.product_id and ${productIsOnSale})`;

  return db
    .selectNoFrom([
      exists(sql`settings where name = ${generalSettings.name}`).as('has_settings'),
      exists(goods).as('has_goods'),
      exists(sql`channels where is_enabled`).as('has_channel'),
      exists(sql`alert_destinations where is_enabled`).as('has_alerts'),
      exists(sql`orders where status not in ('pending_payment', 'canceled')`).as('has_sale'),
    ])
    .executeTakeFirstOrThrow();
}
