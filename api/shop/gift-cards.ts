import { z } from 'zod';
import { redeemGiftCard } from '../../activities/trade/discounts/redeem.js';
import { addressOf } from '../routing/session.js';
import { buyerRoute } from './route.js';

export const giftCardRoutes = [
  buyerRoute({
    method: 'POST',
    path: '/gift-cards/redeem',
    summary: "Put a gift card's value in my wallet",
    body: z.strictObject({ code: z.string().trim().min(1).max(200) }),
    response: z.object({ amount: z.string(), balance: z.string() }),
    handle: ({ site, caller, body, ctx }) => redeemGiftCard(site, caller.id, body.code, addressOf(site, ctx)),
  }),
];
