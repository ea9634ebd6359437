import Big from 'big.js';
import { z } from 'zod';
import { both } from '../../../platform/common/wording.js';
import { because, ok, readValue, reasonOf, unknown, unsent } from '../common/outcomes.js';
import { fromSmallestUnit, word } from '../common/wire-fields.js';
import type { Lookup, Outcome, PayoutLookup, PayoutOrder, PayoutReport, Payouts } from '../gateway.js';
import { type Api, payoutChains } from './api.js';
import { type Coin, payment, refund, refundReport, withdrawal, withdrawalReport } from './messages.js';

export function payouts(api: Api): Payouts {
  const chains = payoutChains(api.settings);
  return {
    currency: api.settings.coin,
    networks: chains.map((chain) => chain.network),
    async submit(order) {
      const chain = chains.find(({ network }) => network === order.network);
      if (!chain) return unsent(both(`no chain id is set for ${order.network}`, `未设置 ${order.network} 的链 ID`));
      return order.refundOf
        ? submitRefund(api, order, order.refundOf, chain.chainId)
        : submitWithdrawal(api, order, chain.chainId);
    },
    query: (payout) => (payout.refundOf ? queryRefund(api, payout, payout.refundOf) : queryWithdrawal(api, payout)),
  };
}

async function submitWithdrawal(api: Api, order: PayoutOrder, chainId: number): Promise<Outcome<PayoutReport>> {
  const coin = await api.coin(chainId, 'symbol', api.settings.coin);
  if (coin.kind !== 'ok') return unsent(because('the currency could not be looked up', '无法查询币种', coin));

  const reply = await api.call('/withdraw/apply', {
    chainId,
    currencyId: Number(coin.value.currencyId),
    withdrawAddress: order.address,
    withdrawAmount: order.amount,
    outTradeNo: order.reference,
    notifyUrl: order.webhookUrl,
  });
  return accepted(order, reply, 'withdrawId');
}

async function submitRefund(
  api: Api,
  order: PayoutOrder,
  outTradeNo: string,
  chainId: number,
): Promise<Outcome<PayoutReport>> {
  // A refund goes in the payment's own coin and on its chain, whatever we meant.
  const paid = await api.detail('/payment/detail', { outTradeNo }, payment);
  if (paid.kind !== 'ok')
    return unsent(because('the payment to refund could not be looked up', '无法查询要退款的收款', paid));
  if (paid.value.chainId !== String(chainId) || paid.value.settlementCurrencySymbol !== api.settings.coin) {
    return unsent(
      both(
        `the payment to refund was not made in ${api.settings.coin} on ${order.network}`,
        `原收款不是通过 ${order.network} 以 ${api.settings.coin} 支付的`,
      ),
    );
  }

  // Of a payment priced in fiat, only the gateway knows how many coins came.
  const coin = await api.coin(chainId, 'symbol', api.settings.coin);
  if (coin.kind !== 'ok') return unsent(because('the currency could not be looked up', '无法查询币种', coin));
  const came = coins(paid.value.settlementAmount ?? '0', coin.value);
  if (paid.value.settlementAmount && new Big(order.amount).gt(came.amount)) {
    return unsent(
      both(
        `only ${came.amount} ${came.currency} came with the payment to refund`,
        `原收款只到账 ${came.amount} ${came.currency}`,
      ),
    );
  }

  const reply = await api.call('/refund/createRefundOrder', {
    outTradeNo,
    amount: order.amount,
    transferAddress: order.address,
    notifyUrl: order.webhookUrl,
  });
  return accepted(order, reply, 'refundId');
}

function accepted(
  { reference, refundOf }: PayoutOrder,
  reply: Outcome<unknown>,
  idField: string,
): Outcome<PayoutReport> {
  // The vendor publishes no error codes, so none of them proves that no order was made.
  if (reply.kind === 'refused' && reply.sent) return unknown(reasonOf(reply));

  const inField = z
    .record(z.string(), z.unknown())
    .transform((data) => data[idField])
    .pipe(word);
  const id = readValue(z.union([word, inField]), reply);
  return id.kind === 'ok'
    ? ok({ state: 'pending', rawStatus: 'accepted', reference, refundOf, gatewayId: id.value })
    : id;
}

const coins = (units: string, { decimals, symbol }: Coin) => ({
  amount: fromSmallestUnit(units, decimals),
  currency: symbol,
});

async function queryWithdrawal(api: Api, { reference }: PayoutLookup): Promise<Lookup<PayoutReport>> {
  const detail = await api.detail('/withdraw/detail', { outTradeNo: reference }, withdrawal);
  if (detail.kind !== 'ok') return detail;

  const data = detail.value;
  const coin = await api.coin(data.chainId, 'currencyId', data.currencyId);
  if (coin.kind !== 'ok') return coin;
  return ok({
    ...withdrawalReport(data),
    reference: data.outTradeNo ?? reference,
    sent: coins(data.withdrawAmount, coin.value),
  });
}

async function queryRefund(
  api: Api,
  { reference, gatewayId }: PayoutLookup,
  outTradeNo: string,
): Promise<Lookup<PayoutReport>> {
  const detail = await api.detail('/refund/detail', { outTradeNo, ...(gatewayId && { refundId: gatewayId }) }, refund);
  if (detail.kind !== 'ok') return detail;
  const data = detail.value;
  if (data.outTradeNo !== outTradeNo || data.refundId !== (gatewayId ?? data.refundId)) {
    return unknown(
      both(
        `the gateway answered about refund ${data.refundId} of ${data.outTradeNo}`,
        `网关返回的是 ${data.outTradeNo} 的退款 ${data.refundId}`,
      ),
    );
  }

  // A refund names neither chain nor coin. Its payment does.
  const paid = await api.detail('/payment/detail', { outTradeNo }, payment);
  if (paid.kind !== 'ok')
    return unknown(because('the refunded payment could not be looked up', '无法查询原收款', paid));
  const coin = await api.coin(paid.value.chainId, 'symbol', paid.value.settlementCurrencySymbol ?? api.settings.coin);
  if (coin.kind !== 'ok') return coin;

  const fee = data.refundFee === undefined ? undefined : coins(data.refundFee, coin.value);
  return ok({ ...refundReport(data), reference, sent: coins(data.refundAmount, coin.value), fee });
}
