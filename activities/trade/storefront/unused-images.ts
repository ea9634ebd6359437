import { sql } from 'kysely';
import { DAY_MS } from '../../platform/common/time.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { storefrontSettings } from './settings.js';

/** Long enough for an edit that is not saved yet, and for peers to sync a text that no longer shows the picture. */
const GRACE_DAYS = 7;

const IMAGE_NAME = '[0-9a-f]{64}\\.[a-z]{3,4}';

/** Deletes the images that nothing has shown for a week, and returns how many. */
export async function clearUnusedImages(site: Site): Promise<number> {
  const daysAgo = (days: number) => new Date(site.now().getTime() - days * DAY_MS);
  const isDue = sql<boolean>`used_at < ${daysAgo(1)}`;
  if (!(await site.db.selectFrom('images').select('name').where(isDue).limit(1).executeTakeFirst())) return 0;

  await site.db
    .updateTable('images')
    .set({ used_at: site.now() })
    .where(isDue)
    .where(sql<boolean>`name = any (${await namesInUse(site)}::text[])`)
    .execute();

  // Saving anything marks its pictures, so one that was put to use since the search is not this old.
  const cleared = await site.db.deleteFrom('images').where('used_at', '<', daysAgo(GRACE_DAYS)).executeTakeFirst();
  return Number(cleared.numDeletedRows);
}

async function namesInUse(site: Site): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`
    select distinct (regexp_matches(text, ${`uploads/(${IMAGE_NAME})`}, 'g'))[1] as name from (
      select concat(images, description, content, instructions, seo_meta, manual_form_schema) from products
      union all select spec_values::text from skus
      union all select icon from categories
      union all select icon from member_levels
      union all select content::text from shop_pages
    ) texts (text)`.execute(site.db);

  // A reusable text may be a link to a picture that is itself the goods.
  const goods = await site.db.selectFrom('skus').select('sealed_text').where('sealed_text', 'is not', null).execute();
  const sealed = [
    JSON.stringify(await readSettings(site, storefrontSettings)),
    ...goods.map(({ sealed_text }) => (sealed_text ? site.vault.open(sealed_text) : '')),
  ];
  return [...rows.map(({ name }) => name), ...sealed.flatMap((text) => text.match(new RegExp(IMAGE_NAME, 'g')) ?? [])];
}
