import pg from 'pg';
import { expect, test } from 'vitest';
import { applyMigrations, knownMigrations } from '../../../activities/platform/db/migrate.js';
import { unmailedLines } from '../../../activities/trade/checkout/delivery-mail.js';
import { clearUnusedImages } from '../../../activities/trade/storefront/unused-images.js';
import { createDatabase, startSite } from '../../support/site.js';

test('an upgrade goes on with the mail that was due, and does not send what was given up long ago, or clear old pictures', async () => {
  const DATABASE_URL = await createDatabase();
  const client = new pg.Client(DATABASE_URL);
  await client.connect();
  try {
    const earlier = (await knownMigrations()).filter((name) => name < '0100');
    await applyMigrations(client, earlier);
    await client.query(`
      insert into images (name, content_type, content) values ('sold-as-a-card.png', 'image/png', 'picture');
      insert into buyers (kind) values ('guest');
      insert into products (slug, title, fulfillment_type) values ('goods', '{}', 'manual');
      insert into skus (product_id, sku_code, price, supply) values (1, 'DEFAULT', 1, 'manual');
      insert into orders (order_no, buyer_id, source, amount, currency, notify_email)
      select unnest(array['OLD', 'DUE', 'REFUSED']), 1, 'shop', 1, 'CNY', 'guest@example.com';
      insert into order_lines (
        order_id, line_no, product_id, sku_id, title, spec_values, fulfillment_type, supply, quantity, unit_price, amount,
        status, delivered_at
      )
      select id, order_no, 1, 1, '{}', '{}', 'manual', 'manual', 1, 1, 1,
        'delivered', now() - case order_no when 'OLD' then interval '4 days' else interval '1 day' end
      from orders;
      insert into refused_mails select id from orders where order_no = 'REFUSED'`);
  } finally {
    await client.end();
  }

  const shop = await startSite({
    worker: false,
    env: { DATABASE_URL },
    now: () => new Date(Date.now() + 30 * 86_400_000),
  });
  const cleared = await clearUnusedImages(shop.site);
  const due = await unmailedLines(shop.db).select('o.order_no').execute().finally(shop.stop);
  expect(cleared).toBe(0);
  expect(due).toEqual([{ order_no: 'DUE' }]);
});
