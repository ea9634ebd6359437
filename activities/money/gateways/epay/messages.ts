import { z } from 'zod';
import { noted } from '../common/outcomes.js';
import { amount, link, maybe, stateOf, word } from '../common/wire-fields.js';
import type { Notice, PaymentReport } from '../gateway.js';

/** The protocol names no currency. */
export const YUAN = 'CNY';

const ORDER_STATES = { 0: 'waiting', 1: 'paid', 2: 'refunded', 3: 'review', 4: 'review' } as const;
/** Only success is notified, but some servers pass on Alipay's other two. */
const NOTIFIED_STATES = { TRADE_SUCCESS: 'paid', WAIT_BUYER_PAY: 'waiting', TRADE_CLOSED: 'expired' } as const;

/** These end up in an `href`, so only the payment apps' own schemes will do. */
export const appLink = z.string().regex(/^(alipays?|weixin|mqqapi|upwallet):\/\/[!-~]{1,2000}$/);
const qrText = z.string().regex(/^[!-~]{1,700}$/);
const orNone = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);

export const created = z.object({
  trade_no: word,
  out_trade_no: maybe(word),
  money: maybe(amount),
  payurl: orNone(link),
  qrcode: orNone(qrText),
  urlscheme: orNone(appLink),
});
export type Created = z.output<typeof created>;

const V1_NAMES = new Map([
  ['jump', 'payurl'],
  ['qrcode', 'qrcode'],
  ['urlscheme', 'urlscheme'],
]);

export const createdV2 = z
  .looseObject({ pay_type: word, pay_info: z.string() })
  .transform(({ pay_type, pay_info, ...rest }): unknown => ({ ...rest, [V1_NAMES.get(pay_type) ?? 'other']: pay_info }))
  .pipe(created);

const order = z.object({ pid: maybe(word), trade_no: word, out_trade_no: word, money: amount });

function reportOf(data: z.output<typeof order>, state: PaymentReport['state'], rawStatus: string): PaymentReport {
  const received = state === 'paid' ? { amount: data.money, currency: YUAN } : undefined;
  const note =
    state === 'review' &&
    noted('Epay has frozen the money, or only authorised it.', '易支付显示款项已冻结或仅为预授权。');
  return { state, rawStatus, reference: data.out_trade_no, gatewayId: data.trade_no, received, ...note };
}

export const queried = (pid: string) =>
  order
    .extend({ pid: maybe(z.literal(pid)), status: word })
    .transform((data) => reportOf(data, stateOf(ORDER_STATES, data.status), data.status));

export const notice = order.extend({ trade_status: word }).transform(
  (data): Notice => ({
    kind: 'payment',
    report: reportOf(data, stateOf(NOTIFIED_STATES, data.trade_status), data.trade_status),
  }),
);
