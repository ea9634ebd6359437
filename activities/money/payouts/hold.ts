import Big from 'big.js';
import { closeCases } from '../../platform/cases/cases.js';
import { sumOf, toMoney } from '../../platform/common/money.js';
import type { Trx } from '../../platform/db/database.js';
import { type Account, postTransfer, walletOf } from '../../platform/ledger/ledger.js';
import { accountOfChannel } from '../payments/channel.js';
import { CASES_OF_OPEN_PAYOUT } from './cases.js';
import { facts } from './facts.js';
import { movePayout, type PayoutChanges, type PayoutEvent } from './state.js';
import type { Payout } from './tables.js';

const sourceOf = ({ buyer_id }: Payout): Account => (buyer_id === null ? 'adjustments' : walletOf(buyer_id));

function post(trx: Trx, { reference }: Payout, step: string, from: Account, to: Account, amount: string) {
  return postTransfer(trx, {
    key: `payout:${reference}:${step}`,
    from,
    to,
    amount,
    reason: `payout_${step}`,
    memo: reference,
  });
}

export async function holdFunds(trx: Trx, payout: Payout): Promise<void> {
  await post(trx, payout, 'hold', sourceOf(payout), 'payouts_held', sumOf([payout.amount, payout.fee]));
}

/** The only way out of a hold. The guarded transition lets it happen once, as paid or as released. */
export async function endPayout(
  trx: Trx,
  payout: Payout,
  status: 'paid' | 'failed' | 'rejected' | 'canceled',
  changes: PayoutChanges & { ended_at: Date },
  event: PayoutEvent = {},
): Promise<Payout> {
  const ended = await movePayout(trx, payout, status, changes, event);

  if (status === 'paid') {
    await post(trx, ended, 'paid', 'payouts_held', accountOfChannel(ended.channel_id), ended.amount);
    await post(trx, ended, 'fee', 'payouts_held', 'fees', ended.fee);
    await bookGatewayFee(trx, ended);
  } else {
    await post(trx, ended, 'release', 'payouts_held', sourceOf(ended), sumOf([ended.amount, ended.fee]));
  }

  await closeCases(trx, CASES_OF_OPEN_PAYOUT, ended.reference, facts.ended({ status }), event.by);
  return ended;
}

export async function bookGatewayFee(trx: Trx, payout: Payout): Promise<void> {
  const cost = toMoney(new Big(payout.gateway_fee ?? 0).times(payout.exchange_rate));
  await post(trx, payout, 'gateway_fee', 'fees', accountOfChannel(payout.channel_id), cost);
}
