import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest, orNotFound } from '../../platform/common/errors.js';
import { idParameter, timeParameter } from '../../platform/common/schemas.js';
import { both, wordFact } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import { ORDER_STATUSES } from '../orders/tables.js';
import { PROCUREMENT_STATUSES, type Procurement } from './tables.js';

export const procurementFilter = pageQuery.extend({
  source_type: z
    .enum(['outbound', 'inbound'])
    .default('outbound')
    .describe(
      'What we buy from suppliers, or what peers buy from us. An inbound item is an order, with its id and status.',
    ),
  connection_id: idParameter.optional(),
  buyer_id: idParameter.optional(),
  status: z.enum([...PROCUREMENT_STATUSES, ...ORDER_STATUSES]).optional(),
  from: timeParameter.optional(),
  to: timeParameter.optional(),
});

type Filter = z.output<typeof procurementFilter>;

const LINE_COLUMNS = [
  'l.order_id',
  'l.line_no',
  'l.sku_id',
  'l.title',
  'l.quantity',
  'l.amount',
  'l.id as line_id',
] as const;

export async function listProcurements(db: Db, filter: Filter) {
  const page = await (filter.source_type === 'outbound' ? listOutbound(db, filter) : listInbound(db, filter));
  return { ...page, items: page.items.map((item) => ({ ...item, ...wordedFailure(item) })) };
}

function wordedFailure({ failure_reason, failure_fact }: Pick<Procurement, 'failure_reason' | 'failure_fact'>) {
  return { failure_reason_zh: failure_reason && wordFact(failure_fact, failure_reason).zh };
}

function outbound(db: Db) {
  return db
    .selectFrom('procurements as p')
    .innerJoin('order_lines as l', 'l.id', 'p.line_id')
    .innerJoin('orders as o', 'o.id', 'p.order_id')
    .leftJoin('connections as c', 'c.id', 'p.connection_id')
    .select(LINE_COLUMNS)
    .select(['p.id', 'p.status', 'p.connection_id', 'p.failure_reason', 'p.failure_fact', 'p.trace_id', 'p.created_at'])
    .select(['o.order_no', 'o.buyer_id', 'c.name as counterparty', sql.lit('outbound' as const).as('source_type')]);
}

function listOutbound(db: Db, filter: Filter) {
  let query = outbound(db);
  if (filter.connection_id) query = query.where('p.connection_id', '=', filter.connection_id);
  if (filter.buyer_id) query = query.where('o.buyer_id', '=', filter.buyer_id);
  if (filter.status) query = query.where('p.status', '=', oneOf(PROCUREMENT_STATUSES, filter));
  if (filter.from) query = query.where('p.created_at', '>=', filter.from);
  if (filter.to) query = query.where('p.created_at', '<', filter.to);
  return fetchPage(query, 'p.id', filter);
}

function listInbound(db: Db, filter: Filter) {
  if (filter.connection_id)
    throw badRequest(
      both('connection_id: inbound orders have none; filter by buyer_id', '下游订单没有供应商，请按买家筛选'),
    );

  let query = db
    .selectFrom('orders as o')
    .innerJoin('order_lines as l', 'l.order_id', 'o.id')
    .innerJoin('buyers as b', 'b.id', 'o.buyer_id')
    .select(LINE_COLUMNS)
    .select(['o.id', 'o.status', 'o.trace_id', 'o.created_at', 'o.order_no', 'o.buyer_id', 'b.email as counterparty'])
    .select([sql<null>`null`.as('connection_id'), sql<null>`null`.as('failure_reason')])
    .select(sql<null>`null`.as('failure_fact'))
    .select(sql.lit('inbound' as const).as('source_type'))
    .where('o.source', '=', 'peer');
  if (filter.buyer_id) query = query.where('o.buyer_id', '=', filter.buyer_id);
  if (filter.status) query = query.where('o.status', '=', oneOf(ORDER_STATUSES, filter));
  if (filter.from) query = query.where('o.created_at', '>=', filter.from);
  if (filter.to) query = query.where('o.created_at', '<', filter.to);
  return fetchPage(query, 'o.id', filter);
}

function oneOf<Status extends string>(statuses: readonly Status[], { status, source_type }: Filter): Status {
  const found = statuses.find((each) => each === status);
  if (!found)
    throw badRequest(
      both(`status: for ${source_type} it must be one of ${statuses.join(', ')}`, '这类采购单没有该状态'),
    );
  return found;
}

/** A procurement with each number that it used, and its history of attempts and callbacks. */
export async function readProcurement(db: Db, id: number) {
  const procurement = await outbound(db).where('p.id', '=', id).executeTakeFirstOrThrow(orNotFound('The procurement'));

  const purchases = await db
    .selectFrom('purchases')
    .innerJoin('connections', 'connections.id', 'purchases.connection_id')
    .selectAll('purchases')
    .select('connections.name as supplier')
    .where('procurement_id', '=', id)
    .orderBy('purchases.id')
    .execute();
  const events = await db
    .selectFrom('order_events')
    .selectAll()
    .where('order_id', '=', procurement.order_id)
    .where('line_id', '=', procurement.line_id)
    .orderBy('id', 'desc')
    .limit(500)
    .execute();

  return {
    ...procurement,
    ...wordedFailure(procurement),
    purchases: purchases.map((each) => ({
      ...each,
      last_error_zh: each.last_error && wordFailure(each.last_error).zh,
    })),
    events: events.reverse().map((event) => ({ ...event, detail_zh: wordFact(event.fact, event.detail).zh })),
  };
}
