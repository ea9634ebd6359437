import { readPayout } from '../../activities/money/payouts/lists.js';
import { requestPayout } from '../../activities/money/payouts/request.js';
import { workflowIdOf } from '../../activities/platform/outbox/outbox.js';
import { pollUntil } from '../embedded/processes.js';
import type { Demo } from './scene.js';
import { green, heading, step } from './screen.js';
import type { DemoSite } from './sites.js';

const PAYOUT_TIMEOUT_MS = 120_000;

const TERMS = { is_enabled: true, is_offered_to_buyers: true, exchange_rate: '7.20', fee_fixed: '1.00' };

interface PayoutChannel {
  id: number;
  gateway: string;
  terms: object | null;
}

/** A shopper withdraws, an operator approves, and TetherU asks the site to confirm before it sends. */
export async function payoutScene({ storefront, seeded }: Demo): Promise<void> {
  const { site, admin } = storefront;
  const tetheru = (await offerWithdrawals(storefront)).find(({ gateway }) => gateway === 'tetheru');
  if (!tetheru) throw new Error('The storefront has no TetherU channel');

  const { buyer_id } = await site.db
    .selectFrom('credentials')
    .select('buyer_id')
    .where('api_key', '=', seeded.shopper.api_key)
    .executeTakeFirstOrThrow();

  // On a later run the key finds the first withdrawal, and approving it again changes nothing.
  const { id, reference } = await requestPayout(site, {
    buyer_id,
    channel_id: tetheru.id,
    amount: '36.00',
    network: 'TRC20',
    address: 'TNkWkFXJwjofrpZn9W1txQsfVBB6yVwGQf',
    idempotency_key: 'demo-first-withdrawal',
  });
  await admin.post(`/payouts/${id}/approve`);
  await pollUntil(async () => (await readPayout(site.db, id)).ended_at !== null, PAYOUT_TIMEOUT_MS);

  const { status, events, amount, fee, send_amount, send_currency, address } = await readPayout(site.db, id);
  if (status !== 'paid') throw new Error(`The demo's payout ${reference} is ${status}, not paid`);
  if (!events.some(({ kind }) => kind === 'confirmed')) throw new Error(`TetherU never asked to confirm ${reference}`);

  heading('A withdrawal goes out once');
  step(storefront, `holds ${amount} ${site.config.currency} and a fee of ${fee} until an operator approves`);
  step(storefront, 'submits it to TetherU, which calls back to confirm the number, amount and address');
  step(
    storefront,
    `confirms, and ${green(`${send_amount} ${send_currency}`)} goes to ${address}`,
    workflowIdOf('payout', reference),
  );
}

/** Terms that someone has set since an earlier run are left alone. */
async function offerWithdrawals({ admin }: DemoSite): Promise<PayoutChannel[]> {
  const { items } = await admin.get<{ items: PayoutChannel[] }>('/payout-channels');
  for (const { id, terms } of items) {
    if (!terms) await admin.put(`/payout-channels/${id}`, TERMS);
  }
  return items;
}
