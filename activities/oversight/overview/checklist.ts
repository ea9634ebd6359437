import { sql } from 'kysely';
import { z } from 'zod';
import { isForbiddenSandbox } from '../../money/payments/channel.js';
import { generalSettings } from '../../platform/settings/general.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { productIsOnSale } from '../../trade/catalog/queries.js';

export const checklist = z.object({
  has_settings: z.boolean().describe('The shop has been given its own name'),
  has_goods: z.boolean().describe('Something is on sale and in stock'),
  has_channel: z.boolean().describe('A payment channel is enabled, and this site may use it'),
  has_alerts: z.boolean().describe('Cases are sent somewhere'),
  has_sale: z.boolean(),
});

/** How far a new shop is on the way to its first sale. */
export async function readChecklist(site: Site): Promise<z.output<typeof checklist>> {
  const exists = (rows: unknown) => sql<boolean>`exists (select from ${rows})`;

  const goods = sql`skus s join sku_stock on sku_id = s.id
    where s.is_active and not s.is_delisted and coalesce(sku_stock.stock, 1) > 0
      and exists (select from products where products.id = s.product_id and ${productIsOnSale})`;

  const steps = await site.db
    .selectNoFrom([
      exists(goods).as('has_goods'),
      exists(sql`alert_destinations where is_enabled`).as('has_alerts'),
      exists(sql`orders where status not in ('pending_payment', 'canceled')`).as('has_sale'),
    ])
    .executeTakeFirstOrThrow();

  const channels = await site.db
    .selectFrom('channels')
    .select(['gateway', 'sealed_settings'])
    .where('is_enabled', '=', true)
    .execute();
  const has_channel = channels.some((channel) => !isForbiddenSandbox(site, channel));

  // The first start saves a time zone, so saved settings do not show that the shop has a name.
  const { site_name } = await readSettings(site, generalSettings);
  return { has_settings: site_name !== generalSettings.schema.parse({}).site_name, has_channel, ...steps };
}
