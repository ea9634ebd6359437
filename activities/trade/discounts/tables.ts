import type { Generated, Selectable } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import type { JsonWithDefault } from '../../platform/db/database.js';
import type { CouponTerms, Promotion } from '../catalog/pricing.js';

export const BUYER_KINDS = ['guest', 'member'] as const;
export const GIFT_CARD_STATUSES = ['active', 'redeemed', 'disabled'] as const;

export type GiftCardStatus = (typeof GIFT_CARD_STATUSES)[number];

export interface Dated {
  id: Generated<number>;
  starts_at: Date | null;
  ends_at: Date | null;
  is_active: Generated<boolean>;
  created_at: Generated<Date>;
}

export interface CouponUse {
  order_id: number;
  coupon_id: number;
  email: string | null;
  visitor: Buffer | null;
}

export interface DiscountTables {
  coupons: Dated & {
    code: string;
    note: Generated<string>;
    type: CouponTerms['type'];
    value: Money;
    per_item_discount: Generated<boolean>;
    min_amount: Generated<Money>;
    max_discount: Generated<Money>;
    usage_limit: Generated<number>;
    per_user_limit: Generated<number>;
    earlier_uses: Generated<number>;
    excludes_tier_prices: Generated<boolean>;
    product_ids: JsonWithDefault<number[]>;
    level_ids: JsonWithDefault<number[]>;
    buyer_kinds: Generated<Array<(typeof BUYER_KINDS)[number]>>;
  };
  coupon_uses: CouponUse;
  standing_coupon_uses: CouponUse & { buyer_id: number };
  promotions: Dated & {
    product_id: number;
    name: Generated<string>;
    type: Promotion['type'];
    value: Money;
    min_amount: Generated<Money>;
  };
  gift_card_batches: {
    id: Generated<number>;
    request_key: string | null;
    name: Generated<string>;
    amount: Money;
    expires_at: Date | null;
    created_by: string;
    created_at: Generated<Date>;
  };
  gift_cards: {
    id: Generated<number>;
    batch_id: number;
    sealed_code: Buffer;
    fingerprint: Buffer;
    status: Generated<GiftCardStatus>;
    redeemed_by: number | null;
    redeemed_at: Date | null;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends DiscountTables {}
}

export type Coupon = Selectable<DiscountTables['coupons']>;
