import { z } from 'zod';
import { badRequest, isRefusal, Refusal } from '../../platform/common/errors.js';
import { defineFacts, verbatim } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import { whyUrlIsRefused } from '../../platform/http/address-rules.js';
import type { Site } from '../../platform/site.js';
import { type OrderDraft, type PlacedOrder, placeOrder, retryContendedStock, sellAtOnce } from '../orders/place.js';
import { cartItem, type QuotedLine, quoteLines } from '../orders/quote.js';
import { recordEvent, refreshOrder } from '../orders/state.js';
import type { Peer } from './authenticate.js';
import { requireSendable } from './delivery-size.js';

const MAX_CALLBACK_URL_LENGTH = 2000;

const facts = defineFacts('peers', { low_balance: () => ['The wallet balance was too low', '钱包余额不足'] });

/** Blank and null both mean absent. */
const optionalText = (text: z.ZodString) => text.nullish().transform((given) => (given?.trim() ? given : null));

export const peerOrder = cartItem.extend({
  downstream_order_no: optionalText(z.string().max(200)),
  trace_id: optionalText(z.string().max(200)),
  callback_url: optionalText(z.string()),
});

export type PeerOrder = z.output<typeof peerOrder>;

export type Sale =
  | { kind: 'paid'; order: PlacedOrder; awaitsReceipt: boolean; isHeld: boolean }
  | { kind: 'payment_failed'; order: PlacedOrder }
  | { kind: 'replay'; orderId: number };

/** Takes a peer's order and pays it from their wallet. One credential and number pay for at most one order, ever. */
export async function sellToPeer(
  site: Site,
  peer: Peer,
  request: PeerOrder,
  { offersReceipt = false, offersToWait = false } = {},
): Promise<Sale> {
  const { downstream_order_no, trace_id, callback_url } = request;
  const draft: OrderDraft = { buyer_id: peer.buyerId, source: 'peer', downstream_order_no, trace_id, callback_url };
  const request_key = downstream_order_no && `peer:${peer.buyerId}:${downstream_order_no}`;

  let lines: QuotedLine[] = [];
  try {
    if (callback_url) requireCallable(site, callback_url);
    lines = await quoteLines(site.db, peer.level, [request]);
    for (const line of lines) await requireSendable(site.db, line);
    if (trace_id && lines[0]?.supply === 'supplier') await refuseLoop(site, trace_id, request.sku_id);

    const isDeliveredAtOnce = lines.every((line) => line.is_delivered_at_once);
    const isHeld =
      offersToWait && lines.every((line) => line.supply === 'supplier' && line.fulfillment_type === 'auto');
    const awaitsReceipt = offersReceipt && (isDeliveredAtOnce || isHeld) && callback_url !== null;

    const order = await retryContendedStock(site.db, lines, () =>
      sellAtOnce(site, { ...draft, request_key, awaits_receipt: awaitsReceipt }, lines),
    );
    if (order) {
      site.log.info({ order_no: order.order_no, buyer_id: peer.buyerId }, 'a peer paid for an order');
      return { kind: 'paid', order, awaitsReceipt, isHeld };
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;

    // A refusal tells the peer that nothing was bought, so a replay must win over every one of them.
    const replay = await findReplay(site, request_key);
    if (replay) return replay;

    // The protocol has no code for a quantity limit, and integrators know what this one means.
    if (error.code.startsWith('quantity_')) throw badRequest(verbatim(`quantity: ${error.message}`));

    if (!isRefusal(error, 'insufficient_balance') || site.config.lowBalanceReply !== 'payment_failed') throw error;
    return { kind: 'payment_failed', order: await recordFailedPayment(site, draft, lines) };
  }

  const replay = await findReplay(site, request_key);
  if (!replay) throw new Error('an order was taken for a repeat, but its first copy is missing');
  return replay;
}

function requireCallable(site: Site, url: string): void {
  const problem =
    url.length > MAX_CALLBACK_URL_LENGTH ? 'it is too long' : whyUrlIsRefused(url, site.config.allowedNetworks);
  if (problem) throw new Refusal(400, 'invalid_callback_url', verbatim(`callback_url is refused: ${problem}`));
}

/** The order has come round to a site that is still trying to buy the same goods for it. */
async function refuseLoop({ db }: Site, traceId: string, skuId: number): Promise<void> {
  const earlier = await db
    .selectFrom('procurements')
    .select('id')
    .where('trace_id', '=', traceId)
    .where('sku_id', '=', skuId)
    .where('status', 'in', ['pending', 'accepted', 'exception'])
    .executeTakeFirst();
  if (earlier) {
    throw new Refusal(
      400,
      'product_unavailable',
      verbatim('supply loop: this order has passed through this site already'),
    );
  }
}

async function findReplay({ db }: Site, requestKey: string | null): Promise<Sale | undefined> {
  if (!requestKey) return undefined;
  const first = await db.selectFrom('orders').select('id').where('request_key', '=', requestKey).executeTakeFirst();
  return first && { kind: 'replay', orderId: first.id };
}

/** The canceled order takes no request key, so the same number may buy after a top-up. */
function recordFailedPayment(site: Site, draft: OrderDraft, lines: QuotedLine[]): Promise<PlacedOrder> {
  return inTransaction(site.db, async (trx) => {
    const order = await placeOrder(site, trx, draft, lines, 'record');
    if (!order) throw new Error('an order with no request key was taken for a repeat');

    await trx.updateTable('order_lines').set({ status: 'canceled' }).where('order_id', '=', order.id).execute();
    await refreshOrder(trx, order.id);
    await recordEvent(
      trx,
      { order_id: order.id },
      { kind: 'checkout', outcome: 'payment_failed', detail: facts.low_balance() },
    );
    return order;
  });
}
