import type { Readable } from 'node:stream';
import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest } from '../../platform/common/errors.js';
import { rule } from '../../platform/common/issues.js';
import { language } from '../../platform/common/language.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { generalSettings } from '../../platform/settings/general.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import type { Reader, Report } from './report.js';
import { xlsxStream } from './xlsx.js';

/** Writing this many takes some milliseconds, which is how long other requests may have to wait. */
const PAGE = 250;

const DAY_OR_MOMENT = rule(
  'must be a day such as 2025-01-31, or a moment such as 2025-01-31T00:00:00Z',
  '必须是日期（如 2025-01-31）或时间（如 2025-01-31T00:00:00Z）',
);

const dayOrMoment = z
  .string()
  .refine(
    (text) => /^[12]/.test(text) && z.union([z.iso.date(), z.iso.datetime({ offset: true })]).safeParse(text).success,
    DAY_OR_MOMENT,
  );

// Strict, so that a misspelt bound cannot widen the period unseen.
export const exportQuery = z.strictObject({
  from: dayOrMoment.optional().describe("The first day, in the shop's time zone; or the first moment"),
  to: dayOrMoment.optional().describe('The last day, which is included; or a moment, which is not'),
  language: language.default('en').describe('Of the headings and the statuses'),
});

type Period = { from: Date; to: Date };

export async function exportReport<Row>(
  site: Site,
  report: Report<Row>,
  query: z.output<typeof exportQuery>,
): Promise<Readable> {
  const { time_zone } = await readSettings(site, generalSettings);
  const reader: Reader = { language: query.language, timeZone: time_zone, currency: site.config.currency };
  const period = {
    from: await momentOf(site.db, query.from ?? '1000-01-01', 0, time_zone),
    to: await momentOf(site.db, query.to ?? '2999-12-31', 1, time_zone),
  };
  if (period.to <= period.from) throw badRequest(both('the period ends before it begins', '结束日期早于开始日期'));

  const valuesOf = (row: Row) =>
    report.columns.map((column) => {
      const value = column.of(row, reader) ?? null;
      return typeof value === 'object' && value ? value[reader.language] : value;
    });

  async function* pages() {
    for await (const ids of idsIn(site.db, report.table, period)) {
      yield (await report.rowsOf(site.db, ids, reader)).map(valuesOf);
    }
  }

  return xlsxStream({
    name: report.name[reader.language],
    columns: report.columns.map((column) => ({ ...column, heading: column.heading[reader.language] })),
    pages: pages(),
  });
}

async function momentOf(db: Db, text: string, daysLater: number, timeZone: string): Promise<Date> {
  if (text.includes('T')) return new Date(text);
  const midnight = sql<Date>`(${text}::date + ${daysLater}::int)::timestamp at time zone ${timeZone}`;
  return (await db.selectNoFrom(midnight.as('moment')).executeTakeFirstOrThrow()).moment;
}

/** Each page is a short query of its own, so a slow download holds no connection. Rows added meanwhile are left out. */
async function* idsIn(db: Db, table: Report<unknown>['table'], { from, to }: Period): AsyncIterable<number[]> {
  const inPeriod = db.selectFrom(table).where('created_at', '>=', from).where('created_at', '<', to);
  const { first, last } = await inPeriod
    .select([sql<number | null>`min(id)`.as('first'), sql<number>`max(id)`.as('last')])
    .executeTakeFirstOrThrow();

  for (let next = first; next !== null && next <= last; ) {
    const page = await inPeriod
      .select('id')
      .where('id', '>=', next)
      .where('id', '<=', last)
      .orderBy('id')
      .limit(PAGE)
      .execute();
    const ids = page.map(({ id }) => id);
    if (ids.length > 0) yield ids;
    next = (ids.at(-1) ?? last) + 1;
  }
}
