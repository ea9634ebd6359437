import { sql } from 'kysely';
import { Gauge, Registry } from 'prom-client';
import { messageOf } from '../../platform/common/errors.js';
import { MINUTE_MS } from '../../platform/common/time.js';
import type { Trx } from '../../platform/db/database.js';
import { outboxBacklog } from '../../platform/outbox/outbox.js';
import type { Site } from '../../platform/site.js';

const OPEN_STATUSES = ['pending_payment', 'fulfilling', 'partially_delivered'] as const;

interface Reading {
  name: string;
  help: string;
  samples: Array<{ value: number } & Record<string, string | number>>;
}

/** One site's metrics in Prometheus's text format. Without the database it still reports what the process knows. */
export async function scrape(site: Site): Promise<string> {
  const pool = poolReading(site);
  const stored = await site.db
    .transaction()
    .execute((trx) => storedReadings(trx, site.now()))
    .catch((error) => site.log.warn({ reason: messageOf(error) }, 'metrics cannot read the database'));
  const up = { name: 'database_up', help: 'Whether the database answered', samples: [{ value: stored ? 1 : 0 }] };

  // Gauges are made anew each time, so that none outlives the rows that it counted.
  const gauges = new Registry();
  for (const { name, help, samples } of [up, pool, ...(stored ?? [])]) {
    const labelNames = Object.keys(samples[0] ?? {}).filter((label) => label !== 'value');
    const gauge = new Gauge({ name: `waystation_${name}`, help, labelNames, registers: [gauges] });
    for (const { value, ...labels } of samples) gauge.set(labels, value);
  }
  return Registry.merge([gauges, site.metrics.registry]).metrics();
}

function poolReading({ pool }: Site): Reading {
  return {
    name: 'database_connections',
    help: "This process's connections, and the queries that wait for one",
    samples: [
      { state: 'busy', value: pool.totalCount - pool.idleCount },
      { state: 'idle', value: pool.idleCount },
      { state: 'waiting', value: pool.waitingCount },
    ],
  };
}

/** Each query reads only open or recent rows, by an index, so its cost does not grow with the shop's history. */
async function storedReadings(trx: Trx, now: Date): Promise<Reading[]> {
  await sql`set local statement_timeout = '3s'; set local plan_cache_mode = force_custom_plan`.execute(trx);
  const count = trx.fn.countAll<number>().as('value');

  const recent = await trx
    .selectFrom('orders')
    .select(['source', 'status', count])
    .where('created_at', '>', new Date(now.getTime() - 5 * MINUTE_MS))
    .groupBy(['source', 'status'])
    .execute();
  const open = await trx
    .selectFrom('orders')
    .select(['status', count, sql<Date>`min(coalesce(paid_at, created_at))`.as('since')])
    .where('status', 'in', OPEN_STATUSES)
    .groupBy('status')
    .execute();
  const cases = await trx
    .selectFrom('cases')
    .select(['kind', count])
    .where('status', '=', 'open')
    .groupBy('kind')
    .execute();
  const outbox = await outboxBacklog(trx);

  const byStatus = (read: (found: (typeof open)[number]) => number) =>
    OPEN_STATUSES.map((status) => {
      const found = open.find((row) => row.status === status);
      return { status, value: found ? read(found) : 0 };
    });

  return [
    { name: 'recent_orders', help: 'Orders placed in the last five minutes', samples: recent },
    { name: 'open_orders', help: 'Orders that await payment or delivery', samples: byStatus((row) => row.value) },
    {
      name: 'oldest_open_order_seconds',
      help: 'The longest that an open order has waited',
      samples: byStatus(({ since }) => Math.max(0, now.getTime() - since.getTime()) / 1000),
    },
    { name: 'open_cases', help: 'Cases that wait for a person', samples: cases },
    { name: 'outbox_messages', help: 'Messages that Temporal has yet to take', samples: [{ value: outbox.waiting }] },
    { name: 'outbox_lag_seconds', help: 'The age of the oldest of those', samples: [{ value: outbox.lag_seconds }] },
  ];
}
