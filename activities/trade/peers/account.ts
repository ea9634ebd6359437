import { balanceOf } from '../../platform/ledger/ledger.js';
import { generalSettings } from '../../platform/settings/general.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import type { Peer } from './authenticate.js';

/** What a ping tells a peer. */
export async function describeAccount(site: Site, { buyerId, level }: Peer) {
  const memberLevel =
    level &&
    (await site.db
      .selectFrom('member_levels')
      .select(['id', 'name', 'slug', 'icon'])
      .where('id', '=', level.id)
      .executeTakeFirst());

  return {
    site_name: (await readSettings(site, generalSettings)).site_name,
    protocol_version: '1.0',
    user_id: buyerId,
    balance: await balanceOf(site.db, buyerId),
    currency: site.config.currency,
    member_level: memberLevel
      ? { ...memberLevel, icon: memberLevel.icon.replace(/^\//, `${site.config.publicUrl}/`) }
      : null,
  };
}
