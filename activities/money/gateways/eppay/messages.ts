import { z } from 'zod';
import { amount, link, maybe, txHash, word } from '../common/wire-fields.js';
import type { Notice } from '../gateway.js';

/** It goes into a URL's path. */
export const paymentId = z.string().regex(/^\w[\w.-]{0,79}$/, 'must be a payment id');

const terms = { payment_id: paymentId, amount, to: word, token_type: word };

export const created = z.object({
  ...terms,
  network: word,
  qr_data: word,
  payment_url: link,
  is_existing: z.boolean().nullish(),
});

export const status = z.object({ payment_id: paymentId, status: word, confirmed: z.boolean() });

export const details = z.object({
  ...terms,
  network: z
    .object({ slug: word })
    .nullish()
    .transform((network) => network?.slug),
  status: word,
  tx_hash: maybe(txHash),
  completed_at: maybe(word),
});

export const networks = z.array(
  z.object({ slug: word, chain_id: maybe(word), tokens: z.array(z.object({ type: word, available: z.boolean() })) }),
);

export const callback = z.object({ payment_id: paymentId, tx_hash: maybe(txHash), success: word.catch('') });

/** Anyone can send a callback, so it never reports more than that there is something to look at. */
export const notice = callback.transform(
  (data): Notice => ({
    kind: 'payment',
    report: { state: 'confirming', rawStatus: data.success, gatewayId: data.payment_id },
  }),
);
