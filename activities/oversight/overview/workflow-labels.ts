import { sql } from 'kysely';
import { textIn } from '../../platform/common/language.js';
import type { Db } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';

/** What a workflow is for, and its page in the console. It enters the history, so people appear only by number. */
interface Label {
  summary: string;
  page: string;
}

type Labeler = (key: string, db: Db) => Label | Promise<Label>;

const fixed = (summary: string, page: string) => () => ({ summary, page });

const ofChannel = (what: string) => (id: string) => ({ summary: `${what} of channel ${id}`, page: `/channels/${id}` });

function ofOrder(what: string): Labeler {
  return async (orderNo, db) => {
    const { id, buyer_id } = await db
      .selectFrom('orders')
      .select(['id', 'buyer_id'])
      .where('order_no', '=', orderNo)
      .executeTakeFirstOrThrow();
    return { summary: `${what} buyer ${buyer_id}, for order ${orderNo}`, page: `/orders/${id}` };
  };
}

function ofLine(what: string): Labeler {
  return async (lineNo, db) => {
    const { id, quantity, title, buyer_id, supplier } = await db
      .selectFrom('procurements as p')
      .innerJoin('order_lines as l', 'l.id', 'p.line_id')
      .innerJoin('orders as o', 'o.id', 'p.order_id')
      .select(['p.id', 'l.quantity', 'l.title', 'o.buyer_id'])
      .select(
        sql<string | null>`(select name from connections where id = coalesce(p.connection_id, (
          select connection_id from sku_sources where sku_id = p.sku_id order by is_enabled desc, position, id limit 1
        )))`.as('supplier'),
      )
      .where('p.line_no', '=', lineNo)
      .executeTakeFirstOrThrow();

    const goods = `${quantity} × ${textIn('en', title).slice(0, 60)}`;
    return {
      summary: `${what} ${goods} for buyer ${buyer_id}, from ${supplier ?? 'no supplier'}`,
      page: `/procurements/${id}`,
    };
  };
}

function ofConnection(what: string): Labeler {
  return async (id, db) => {
    const found = db.selectFrom('connections').select('name').where('id', '=', Number(id));
    return { summary: `${what} ${(await found.executeTakeFirstOrThrow()).name}`, page: `/connections/${id}` };
  };
}

async function ofPayment(reference: string, db: Db): Promise<Label> {
  const { id, asked, currency, buyer_id, name, order_no } = await db
    .selectFrom('payments as p')
    .innerJoin('channels', 'channels.id', 'p.channel_id')
    .leftJoin('orders', 'orders.id', 'p.order_id')
    .select(['p.id', 'p.asked', 'p.currency', 'p.buyer_id', 'channels.name', 'orders.order_no'])
    .where('p.reference', '=', reference)
    .executeTakeFirstOrThrow();

  const purpose = order_no ? `order ${order_no}` : 'their wallet';
  return {
    summary: `Take ${asked} ${currency} from buyer ${buyer_id} for ${purpose}, through ${name}`,
    page: `/payments/${id}`,
  };
}

async function ofPayout(reference: string, db: Db): Promise<Label> {
  const { id, send_amount, send_currency, buyer_id, name } = await db
    .selectFrom('payouts as p')
    .innerJoin('channels', 'channels.id', 'p.channel_id')
    .select(['p.id', 'p.send_amount', 'p.send_currency', 'p.buyer_id', 'channels.name'])
    .where('p.reference', '=', reference)
    .executeTakeFirstOrThrow();

  const payee = buyer_id === null ? 'the shop' : `buyer ${buyer_id}`;
  return { summary: `Pay out ${send_amount} ${send_currency} for ${payee}, through ${name}`, page: `/payouts/${id}` };
}

export const LABELERS: Record<string, Labeler> = {
  procurement: ofLine('Buy'),
  cancellation: ofLine('Cancel'),
  buyerCallbacks: (id) => ({ summary: `Send the callbacks of buyer ${id}`, page: `/buyers/${id}` }),
  callback: ofOrder('Retry a callback to'),
  checkout: ofOrder('Await payment from'),
  deliveryMail: ofOrder('Mail the goods to'),
  payment: ofPayment,
  payout: ofPayout,
  coSigning: ofChannel('Co-sign the transfers'),
  collection: ofChannel('Collect the funds'),
  catalogSync: ofConnection('Sync the goods of'),
  catalogImport: ofConnection('Import goods from'),
  catalogSyncDue: (id) => ({ summary: `Start a sync of connection ${id}`, page: `/connections/${id}` }),
  reconciliation: (id) => ({ summary: "Compare our books with others' records", page: `/reconciliations/${id}` }),
  reconciliationDue: fixed('Start a reconciliation', '/reconciliations'),
  alert: fixed('Tell an operator of a case', '/alerts'),
  accountMail: fixed('Mail a buyer a link to their account', '/buyers'),
  orderLinksMail: fixed('Mail a guest the links to their orders', '/orders'),
  monitor: fixed('Look for what needs a person', '/'),
  backup: fixed('Back the database up', '/settings?tab=backups'),
  retention: fixed('Delete rows that are past their retention', '/settings?tab=retention'),
  schedules: fixed('Carry changed settings over to the schedules', '/settings'),
  sweep: fixed('Restart open work that has no workflow', '/'),
};

/** The heading of a workflow in the Temporal UI. `staticSummary` is plain text, and `staticDetails` is Markdown. */
export async function labelWorkflow(site: Site, workflow: string, key: string) {
  const label = await LABELERS[workflow]?.(key, site.db);
  return (
    label && {
      staticSummary: label.summary,
      staticDetails: `[Open in the console](${site.config.publicUrl}/admin${label.page})`,
    }
  );
}
