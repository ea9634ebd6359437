import Big from 'big.js';
import { parseExactJson } from '../../../platform/common/json.js';
import { both } from '../../../platform/common/wording.js';
import { because, jsonReply, readReply, refused, unknown, unsent } from '../common/outcomes.js';
import type { Outcome, PayoutOrder, PayoutReport, Payouts } from '../gateway.js';
import type { Api } from './api.js';
import { COIN, confirmationRequest, queriedPayout, submittedPayout } from './messages.js';

export function payouts(api: Api): Payouts {
  return {
    currency: COIN,
    networks: ['TRC20', 'ERC20'],
    submit: (order) => submit(api, order),
    query: ({ reference }) => api.query('payout', reference, queriedPayout),
    confirmation: {
      read(body) {
        // The vendor shows JSON here, but its other callbacks may be forms.
        const fields = parseExactJson(body) ?? Object.fromEntries(new URLSearchParams(body.toString()));
        return confirmationRequest.safeParse(fields).data;
      },
      answer: (approved) =>
        approved
          ? jsonReply(200, { code: 10000, message: 'Order verification passed.' })
          : jsonReply(200, { code: 10001, message: 'Order has been maliciously modified.' }),
    },
  };
}

async function submit(api: Api, order: PayoutOrder): Promise<Outcome<PayoutReport>> {
  // A refusal with no order status has to count as unknown, so the usual causes of one are ruled out first.
  const balance = await api.balance();
  if (balance.kind === 'refused')
    return unsent(because('the balance check before the payout failed', '出款前查询余额失败', balance));
  if (balance.kind === 'ok' && new Big(balance.value.amount).lt(order.amount)) {
    return unsent(
      both(
        `the balance at the gateway is only ${balance.value.amount} ${COIN}`,
        `网关余额只有 ${balance.value.amount} ${COIN}`,
      ),
    );
  }

  const reply = await api.post('/payout.html', {
    ...api.newOrder(order.reference, order.webhookUrl),
    pay_type: '1',
    pay_code: order.network === 'ERC20' ? '1' : '2',
    amount: new Big(order.amount).toFixed(4),
    address: order.address,
    withdraw_query_url: api.settings.doubleConfirmation ? order.confirmUrl : undefined,
    version: '1.0.0',
  });
  if (reply.kind !== 'ok') return reply;

  const { code, message, data } = reply.value;
  const report = readReply(submittedPayout, data);
  if (code === 'success') return report;
  if (report.kind !== 'ok')
    return unknown(
      both(
        `the gateway answered code ${code} with no order status: ${message}`,
        `网关返回代码 ${code}，但没有订单状态：${message}`,
      ),
    );

  const isRefusal = report.value.state === 'failed' && report.value.reference === order.reference;
  return isRefusal
    ? refused(both(`status ${report.value.rawStatus}: ${message}`, `状态 ${report.value.rawStatus}：${message}`))
    : report;
}
