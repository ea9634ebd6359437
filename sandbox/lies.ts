import { AsyncLocalStorage } from 'node:async_hooks';
import Big from 'big.js';
import { isTransfer } from './dialect.js';
import type { Lie, Payment, Transfer } from './types.js';

interface Occasion {
  in: string;
  reference?: string;
  merchant?: string;
}

/** The lie that the API call now being answered tells, if any. */
export const lieBeingTold = new AsyncLocalStorage<Lie | undefined>();

/** Uses up one telling of the first lie that fits. */
export function takeLie(lies: Lie[] | undefined, occasion: Occasion): Lie | undefined {
  const lie = lies?.find(
    ({ in: where, times, reference = occasion.reference, merchant = occasion.merchant }) =>
      where === occasion.in && times !== 0 && reference === occasion.reference && merchant === occasion.merchant,
  );
  if (lie?.times) lie.times--;
  return lie;
}

export const scaled = (amount: string, { amountTimes = '1' }: Pick<Lie, 'amountTimes'>) =>
  new Big(amount).times(amountTimes).round(8).toFixed();

/** A copy that says what is claimed of it. The books stay true. */
export function asClaimed<Subject extends Payment | Transfer>(
  subject: Subject,
  claim: Pick<Lie, 'state' | 'amountTimes' | 'address'> & { amount?: string; rawStatus?: string },
): Subject {
  const { state = subject.state, address = subject.address, amount } = claim;
  const rawStatus = claim.rawStatus ?? (claim.state ? undefined : subject.rawStatus);
  const claimed: Subject = { ...subject, state, address, rawStatus };
  const actual: Payment | Transfer = subject;
  if (isTransfer(actual))
    return { ...claimed, amount: amount ?? (claim.amountTimes ? scaled(actual.amount, claim) : actual.amount) };

  const received = state === 'paid' && new Big(actual.received).eq(0) ? actual.due : actual.received;
  return { ...claimed, received: amount ?? (claim.amountTimes ? scaled(received, claim) : received) };
}
