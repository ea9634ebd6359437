import { sql } from 'kysely';
import { generalSettings } from '../../platform/settings/general.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';

/** SQL for the days that end with today, by the shop's own clock. */
export async function lastDays(site: Site, count: number) {
  const { time_zone } = await readSettings(site, generalSettings);
  const today = sql`(${site.now()}::timestamptz at time zone ${time_zone})::date`;
  const firstDay = sql`(${today} - ${count - 1}::int)`;
  const dayOf = (column: string) => sql`(${sql.ref(column)} at time zone ${time_zone})::date`;

  return {
    timeZone: time_zone,
    firstDay,
    dayOf,
    // The first test is for the index. It is a day early, because some zones have two midnights when clocks go back.
    include: (
      column: string,
    ) => sql<boolean>`${sql.ref(column)} >= (${firstDay} - 1)::timestamp at time zone ${time_zone}
      and ${dayOf(column)} between ${firstDay} and ${today}`,
  };
}
