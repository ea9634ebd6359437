import { listenFor } from './support/inbox.js';
import { trackProgress } from './support/progress.js';
import { quickStep } from './support/steps.js';

const ENDINGS = {
  paid: 'The order was paid',
  canceled: 'The order was canceled, and its stock is free',
  expired: 'The order was not paid in time, and its stock is free',
};

/** Watches an unpaid order's hold on its stock, and ends it when the time is up. */
export async function checkout(orderNo: string): Promise<string> {
  const progress = trackProgress();
  const inbox = listenFor('orderChanged');

  for (;;) {
    inbox.take();
    const hold = await quickStep('Expire the order if its time is up').expireOrderIfDue(orderNo);

    if (hold.state === 'holding') {
      progress.show('awaiting_payment', `Holding stock until ${hold.until}`);
      await inbox.wait(hold.msLeft);
    } else if (!inbox.hasNews()) {
      progress.note(hold.state, ENDINGS[hold.state]);
      return hold.state;
    }
  }
}
