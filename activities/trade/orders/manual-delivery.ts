import { badRequest, conflict } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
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
  if (!delivery) throw badRequest(both('payload: there is nothing to deliver', '发货内容不能为空'));

  await inTransaction(site.db, async (trx) => {
    const locked = await lockLine(trx, lineId);
    const { supply, status } = locked.line;
    if (supply === 'supplier') {
      throw conflict(
        'resold_goods',
        both(
          'resold goods come from their supplier, and cannot be delivered by hand',
          '对接商品只能由供应商发货，不能人工发货',
        ),
      );
    }
    if (status !== 'fulfilling')
      throw conflict('not_waiting', both(`this line is ${status}, not waiting for delivery`, '该子订单不在待发货状态'));

    await recordEvent(trx, locked.line, { kind: 'operator', outcome: 'deliver', detail: operator });
    await deliverLine(site, trx, locked, delivery);
  });
}
