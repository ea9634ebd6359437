import { z } from 'zod';

// Numbers reach these schemas as the text they were written in. Amounts stay text.

const amount = z.string().regex(/^-?\d+(\.\d+)?$/, 'must be a decimal');

const integer = z
  .string()
  .regex(/^-?\d+$/, 'must be a whole number')
  .transform(Number)
  .refine(Number.isSafeInteger, 'is too large');

const isEmpty = (value: unknown) => value == null || (typeof value === 'object' && Object.keys(value).length === 0);

/** Providers write "nothing" as null, `{}` or `[]`, or leave the field out. */
const orElse = <Schema extends z.ZodType>(schema: Schema, nothing: unknown) =>
  z.preprocess((value) => (isEmpty(value) ? nothing : value), schema);

const optional = <Schema extends z.ZodType>(schema: Schema) => orElse(schema.optional(), undefined);
const listOf = <Schema extends z.ZodType>(schema: Schema) => orElse(z.array(schema), []);
const text = orElse(z.string(), '');
const localized = orElse(z.record(z.string(), z.string()), {});
const anyObject = orElse(z.record(z.string(), z.unknown()), {});

export const account = z.object({
  site_name: text,
  protocol_version: text,
  user_id: integer,
  balance: amount,
  currency: z.string(),
  member_level: optional(z.object({ id: integer, name: localized, slug: text, icon: text })),
});

export const category = z.object({
  id: integer,
  parent_id: orElse(integer, '0'),
  slug: text,
  name: localized,
  icon: text,
  sort_order: orElse(integer, '0'),
});

export const categoryList = z.object({ categories: listOf(category) });

const prices = { price_amount: amount, original_price: optional(amount), member_price: optional(amount) };

const sku = z.object({
  id: integer,
  sku_code: text,
  spec_values: anyObject,
  ...prices,
  stock_status: text,
  /** Negative is unlimited. */
  stock_quantity: integer,
  is_active: z.boolean(),
});

const formField = z.object({
  key: z.string(),
  type: z.string(),
  required: orElse(z.boolean(), false),
  label: localized,
  placeholder: localized,
  regex: optional(z.string()),
  min: optional(z.coerce.number()),
  max: optional(z.coerce.number()),
  max_len: optional(integer),
  options: listOf(z.string()),
});

export const product = z.object({
  id: integer,
  slug: text,
  title: localized,
  description: localized,
  content: localized,
  seo_meta: anyObject,
  images: listOf(z.string()),
  tags: listOf(z.string()),
  ...prices,
  wholesale_prices: listOf(
    z.object({ min_quantity: integer, unit_price: amount, sku_id: optional(integer), sku_code: optional(z.string()) }),
  ),
  fulfillment_type: z.string(),
  manual_form_schema: orElse(z.object({ fields: listOf(formField) }), {}),
  is_active: z.boolean(),
  category_id: orElse(integer, '0'),
  skus: listOf(sku),
  created_at: text,
  updated_at: text,
});

export const productPage = z.object({ items: listOf(product), total: integer, page: integer, page_size: integer });

const fulfillment = z.object({
  type: text,
  status: text,
  /** Cards, one a line. */
  payload: text,
  delivery_data: anyObject,
  delivered_at: text,
});

const orderState = {
  order_id: integer,
  order_no: z.string(),
  status: z.string(),
  amount: optional(amount),
  refunded_amount: optional(amount),
  currency: optional(z.string()),
  fulfillment: optional(fulfillment),
};

export const order = z.object({
  ...orderState,
  items: listOf(
    z.object({
      product_id: integer,
      sku_id: integer,
      title: localized,
      quantity: integer,
      unit_price: amount,
      total_price: amount,
      fulfillment_type: text,
    }),
  ),
  refund_records: listOf(z.object({ id: integer, type: text, amount, currency: text, created_at: text })),
});

export const callback = z.object({ event: z.string(), ...orderState, downstream_order_no: text, timestamp: integer });

export type Account = z.output<typeof account>;
export type Category = z.output<typeof category>;
export type Sku = z.output<typeof sku>;
export type Product = z.output<typeof product>;
export type ProductPage = z.output<typeof productPage>;
export type Fulfillment = z.output<typeof fulfillment>;
export type Order = z.output<typeof order>;
export type Callback = z.output<typeof callback>;
