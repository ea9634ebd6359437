import { badRequest, conflict } from '../../platform/common/errors.js';
import { inTransaction } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { type Delivery, deliveryOf } from './delivery.js';
import { deliverLine } from './lines.js';
import { lockLine, recordEvent } from './state.js';

export async function deliverByHand(
  site: Site,
  lineId: number,
  content: { payload?: string; delivery_data?: Delivery['data'] },
  operator: string,
): Promise<void> {
  const delivery = deliveryOf(content.payload, content.delivery_data);
  if (!delivery) throw badRequest('payload: there is nothing to deliver');

  await inTransaction(site.db, async (trx) => {
    const locked = await lockLine(trx, lineId);
    const { supply, status } = locked.line;
    if (supply === 'supplier') {
      throw conflict('resold_goods', 'resold goods come from their supplier, and cannot be delivered by hand');
    }
    if (status !== 'fulfilling') throw conflict('not_waiting', `this line is ${status}, not waiting for delivery`);

    await recordEvent(trx, locked.line, { kind: 'operator', outcome: 'deliver', detail: operator });
    await deliverLine(site, trx, locked, delivery);
  });
}
