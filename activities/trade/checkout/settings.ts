import { z } from 'zod';

export const checkoutSettings = {
  name: 'checkout',
  schema: z.strictObject({
    guests_may_buy: z.boolean().default(true),
    hold_minutes: z.int().min(1).max(1440).default(30).describe('How long an unpaid order holds its stock'),
    max_unpaid_orders_per_buyer: z.int().min(1).max(10_000).default(3),
    max_unpaid_orders_per_address: z.int().min(1).max(10_000).default(5),
    max_held_units_per_buyer: z.int().min(1).max(1_000_000).default(20),
    max_held_units_per_address: z.int().min(1).max(1_000_000).default(30),
  }),
};

export type CheckoutSettings = z.output<typeof checkoutSettings.schema>;
