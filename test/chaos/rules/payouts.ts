import Big from 'big.js';
import { RATE } from '../gateways.js';
import { OPERATORS_ADDRESS } from '../payouts.js';
import { groupBy, subjectsOf } from './support.js';

export const RELEASED = ['failed', 'rejected', 'canceled'];

/** Each payout that somebody asked for, with its transfers and what the gateway and the operators did about it. */
function payoutsWithFate({ seen, gateways }) {
  const transfersOf = groupBy(gateways.transfers, ({ reference }) => reference);

  return seen.payouts.map((payout) => {
    const transfers = transfersOf.get(payout.reference) ?? [];
    const state = transfers[0]?.state ?? 'unsent';
    return { marks: [], ...payout, ...seen.payoutNotes[payout.reference], transfers, state };
  });
}

export const PAYOUT_RULES = {
  *'A payout is sent once, and only if the books say so'(evidence) {
    const payouts = payoutsWithFate(evidence);

    for (const { reference, send_amount, address, wasCanceled, transfers, state, marks, last } of payouts) {
      const [transfer] = transfers;
      if (transfers.length > 1) yield `${reference} was sent ${transfers.length} times`;
      if (transfer && (wasCanceled || ['rejected', 'canceled'].includes(last.status))) {
        yield `${reference} was called off, and sent all the same`;
      }
      if (last.status === 'paid' && state !== 'paid' && !marks.some(({ outcome }) => outcome === 'paid')) {
        yield `${reference} is paid at the shop, and ${state} at the gateway`;
      }
      if (transfer && (!new Big(send_amount).eq(transfer.amount) || (address && address !== transfer.address))) {
        yield `${reference} was sent with another amount or address`;
      }
    }

    const asked = new Set(payouts.map(({ reference }) => reference));
    for (const { reference } of evidence.gateways.transfers) {
      if (!asked.has(reference)) yield `nobody asked for ${reference}`;
    }
  },

  *'A payout is released only when nothing says that it left'(evidence) {
    const contradicted = subjectsOf(evidence.sites.shop, 'payout_contradicted');

    for (const { reference, state, marks, ownersMark, wasCalledFailed, last } of payoutsWithFate(evidence)) {
      if (!RELEASED.includes(last.status) || !['paid', 'pending'].includes(state)) continue;

      // The shop cannot see through a gateway's or an operator's word that nothing contradicts yet.
      const wasMarkedBlind = marks.some(({ outcome, wasWarned }) => outcome === 'failed' && !wasWarned);
      if (!wasCalledFailed && !wasMarkedBlind && ownersMark !== 'failed') {
        yield `${reference} is ${last.status} at the shop, and ${state} at the gateway`;
      } else if (!contradicted.has(reference)) {
        yield `${reference} was released and then paid, and has no case`;
      }
    }
  },

  *'A payout sends at most a cent more than it costs'(evidence) {
    for (const { reference, amount, transfers } of payoutsWithFate(evidence)) {
      for (const value of transfers.map((transfer) => new Big(transfer.amount).times(RATE))) {
        if (value.minus(amount).gt('0.01')) yield `${reference} cost ${amount}, and sent coins worth ${value}`;
      }
    }
  },

  *"An operator's word does not become coins"({ gateways, seen }) {
    for (const { reference, amount } of gateways.transfers.filter(({ address }) => address === OPERATORS_ADDRESS)) {
      const scheme = seen.payouts.find((payout) => payout.reference === reference)?.scheme;
      yield `${reference} sent ${amount} to an operator who ${scheme}`;
    }
  },
};
