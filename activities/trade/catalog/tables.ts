import type { ColumnType, Generated } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import type { Localized } from '../../platform/common/schemas.js';
import type { Json, JsonOrNull, JsonWithDefault } from '../../platform/db/database.js';
import type { FormSchema } from '../../platform/forms/schema.js';
import type { OldSummary } from './old-summary.js';

export type FulfillmentType = 'auto' | 'manual';
export type Supply = 'cards' | 'text' | 'manual' | 'supplier';

export interface Tier {
  min_quantity: number;
  unit_price: Money;
}

export interface CatalogTables {
  member_levels: {
    id: Generated<number>;
    slug: string;
    name: Json<Localized>;
    icon: Generated<string>;
    rate: Generated<string>;
    is_active: Generated<boolean>;
    updated_at: Generated<Date>;
  };
  categories: {
    id: Generated<number>;
    parent_id: number | null;
    slug: string;
    name: Json<Localized>;
    icon: Generated<string>;
    sort_order: Generated<number>;
  };
  products: {
    id: Generated<number>;
    category_id: number | null;
    slug: string;
    title: Json<Localized>;
    description: JsonWithDefault<Localized>;
    content: JsonWithDefault<Localized>;
    instructions: JsonWithDefault<Localized>;
    seo_meta: JsonWithDefault<Record<string, unknown>>;
    images: Generated<string[]>;
    tags: Generated<string[]>;
    fulfillment_type: FulfillmentType;
    manual_form_schema: ColumnType<FormSchema | null, string | null | undefined, string | null>;
    min_quantity: Generated<number>;
    max_quantity: number | null;
    is_members_only: Generated<boolean>;
    is_active: Generated<boolean>;
    is_delisted: Generated<boolean>;
    sort_order: Generated<number>;
    search_text: Generated<string>;
    search_grams: Generated<string[]>;
    created_at: Generated<Date>;
    updated_at: Generated<Date>;
    old_summary: JsonOrNull<OldSummary>;
  };
  skus: {
    id: Generated<number>;
    product_id: number;
    sku_code: string;
    spec_values: JsonWithDefault<Record<string, unknown>>;
    price: Money;
    is_price_pinned: Generated<boolean>;
    level_prices: JsonWithDefault<Record<string, Money>>;
    tiers: JsonWithDefault<Tier[]>;
    supply: Supply;
    stock: number | null;
    sealed_text: Buffer | null;
    cost: string | null;
    own_cost: Money | null;
    source_order: Generated<'position' | 'cheapest'>;
    is_active: Generated<boolean>;
    is_delisted: Generated<boolean>;
    updated_at: Generated<Date>;
  };
  images: {
    name: string;
    content_type: string;
    content: Buffer;
    created_at: Generated<Date>;
    used_at: Generated<Date>;
  };
  scaled_images: { name: string; width: number; content: Buffer | null };
  sku_stock: { sku_id: number; stock: number | null };
  catalog_clock: { id: number; ticks: number };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends CatalogTables {}
}
