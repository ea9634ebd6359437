import { ApplicationFailure } from '@temporalio/common';
import { sql } from 'kysely';
import { whyUrlIsRefused } from '../../platform/http/address-rules.js';
import { CALLBACK_PATH } from '../../platform/protocol/signing.js';
import type { Site } from '../../platform/site.js';
import type { Connection } from '../suppliers/tables.js';
import type { ProcurementStatus } from './tables.js';

/** Where a procurement stands, for its workflow. It holds no secret. */
export interface ProcurementState {
  status: ProcurementStatus;
  supplier: string | null;
  problem: string | null;
  isBeingCanceled: boolean;
  expectsCallback: boolean;
  /** Delivered by a callback whose purchase got no reply, so the charge is still to be read. */
  lacksCharge: boolean;
  /** The buyer's callback is this workflow's to send, or may become so. Older histories do not say. */
  owesCallback?: boolean;
}

type CallbackSettings = Pick<Connection, 'callback_url' | 'refused_callback_url'>;

export async function loadProcurement(site: Site, lineNo: string): Promise<ProcurementState> {
  const { rows } = await sql<Omit<ProcurementState, 'expectsCallback'> & CallbackSettings>`
    select p.status, c.name as supplier, p.failure_reason as problem, c.callback_url, c.refused_callback_url,
      exists (select from cancellations where line_id = p.line_id and status = 'pending') as "isBeingCanceled",
      exists (select from purchases where procurement_id = p.id and status = 'delivered' and cost is null) as "lacksCharge",
      case when p.status in ('pending', 'accepted', 'exception')
        then (select callback_url is not null from orders where id = p.order_id)
        else exists (select from callbacks where order_id = p.order_id and status = 'pending' and sender_key = p.line_no)
      end as "owesCallback"
    from procurements p left join connections c on c.id = p.connection_id
    where p.line_no = ${lineNo}`.execute(site.db);

  const [row] = rows;
  if (!row) throw ApplicationFailure.nonRetryable(`there is no procurement ${lineNo}`);

  const { callback_url, refused_callback_url, ...state } = row;
  return { ...state, expectsCallback: callbackUrlFor(site, { callback_url, refused_callback_url }) !== '' };
}

/** Suppliers refuse a whole order over a private callback URL, so a site that has no public one polls instead. */
export function callbackUrlFor({ config }: Site, connection: CallbackSettings): string {
  const own = config.publicUrl + CALLBACK_PATH;
  const url = connection.callback_url ?? (whyUrlIsRefused(own, config.allowedNetworks) ? '' : own);
  return url === connection.refused_callback_url ? '' : url;
}
