import Big from 'big.js';
import { both } from '../../../platform/common/wording.js';
import { aboutAnother, ok, readValue, unknown } from '../common/outcomes.js';
import { link } from '../common/wire-fields.js';
import type { Checkout, Outcome, PaymentOrder } from '../gateway.js';
import type { Api } from './api.js';
import { type Created, created, createdV2, YUAN } from './messages.js';

/** Risk rules can refuse the API and demand the page. No code says so, only the words. */
const DEMANDS_PAGE = /submit|跳转/i;

export async function createPayment(api: Api, order: PaymentOrder): Promise<Outcome<Checkout>> {
  const { version, mode, type } = api.settings;
  const fields = {
    type,
    out_trade_no: order.reference,
    notify_url: order.webhookUrl,
    return_url: order.returnUrl,
    name: order.description,
    money: new Big(order.amount).toFixed(2),
  };
  const caller = { clientip: order.payerIp ?? '127.0.0.1', device: order.mobile ? 'mobile' : 'pc' };

  const askV2 = async (method: string) =>
    checkoutIn(order, readValue(createdV2, await api.post('/api/pay/create', { ...fields, ...caller, method })));

  async function throughPage(): Promise<Outcome<Checkout>> {
    // v2's own page takes a timestamp that is stale in five minutes, so the server is asked for a lasting link.
    if (version === 'v2') {
      return (await askV2('jump')) ?? unknown(both('the reply does not say where to pay', '响应中没有支付链接'));
    }
    const url = api.url(`/submit.php?${api.signed(fields)}`);
    return ok({ pay: { amount: order.amount, currency: YUAN }, url, opensOnVisit: true });
  }

  if (mode === 'submit') return throughPage();
  const direct =
    version === 'v2'
      ? await askV2('web')
      : checkoutIn(order, readValue(created, await api.post('/mapi.php', { ...fields, ...caller })));

  // A reply of HTML would run the provider's script on our page. The same number leads to the same order on theirs.
  if (!direct) return throughPage();

  const lacksApi =
    version === 'v1' && direct.kind === 'unknown' && direct.reason.startsWith('the server answered HTTP 404 ');
  const demandsPage = direct.kind === 'refused' && direct.sent && DEMANDS_PAGE.test(direct.reason);
  return lacksApi || demandsPage ? throughPage() : direct;
}

/** Undefined where the reply holds nothing that our page can show. */
function checkoutIn(order: PaymentOrder, reply: Outcome<Created>): Outcome<Checkout> | undefined {
  if (reply.kind !== 'ok') return reply;

  const { trade_no, out_trade_no = order.reference, money = order.amount, payurl, qrcode, urlscheme } = reply.value;
  if (out_trade_no !== order.reference) return unknown(aboutAnother(out_trade_no));
  if (!(payurl ?? qrcode ?? urlscheme)) return undefined;

  return ok({
    gatewayId: trade_no,
    pay: { amount: money, currency: YUAN },
    // A phone cannot scan its own screen, but it can open a code that is a link.
    url: payurl ?? (order.mobile ? link.safeParse(qrcode).data : undefined),
    qrText: qrcode,
    appUrl: urlscheme,
  });
}
