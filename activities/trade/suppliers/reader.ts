import Big from 'big.js';
import { z } from 'zod';
import { excerpt, isRecord } from '../../platform/common/json.js';
import type { Localized } from '../../platform/common/schemas.js';
import { readSupplierForm, type SupplierForm } from '../../platform/forms/schema.js';
import type { FulfillmentType } from '../catalog/tables.js';

// Reads a supplier's catalogue, in which numbers arrive as text. Whatever it returns can be stored.

const MAX_STOCK = 1_000_000_000;
const MAX_LOCALES = 20;
const MAX_DEPTH = 4;

export interface SupplierSku {
  id: number;
  sku_code: string;
  spec_values: Record<string, unknown>;
  /** Null where the supplier gave none that can be used. */
  price: string | null;
  /** Null is unlimited. */
  stock: number | null;
  is_active: boolean;
}

export interface ProductTexts {
  title: Localized;
  description: Localized;
  content: Localized;
  seo_meta: Record<string, unknown>;
  images: string[];
  tags: string[];
}

export interface SupplierProduct extends ProductTexts {
  id: number;
  category_id: number | null;
  fulfillment_type: FulfillmentType;
  /** Undefined where the supplier left it out, which is not to say that there is none. */
  form: SupplierForm | undefined;
  is_active: boolean;
  skus: SupplierSku[];
}

export interface UnreadableProduct {
  id: number | null;
  problem: string;
  problem_zh: string;
  category_id?: number;
}

export interface SupplierCategory {
  id: number;
  parent_id: number | null;
  slug: string;
  name: Localized;
  icon: string;
  sort_order: number;
}

const supplierId = z
  .string()
  .regex(/^[1-9]\d{0,14}$/)
  .transform(Number);

const flag = z.union([z.boolean(), z.stringbool()]).default(true);

const price = z
  .string()
  .regex(/^\d{1,10}(\.\d{1,18})?$/, { abort: true })
  .refine((amount) => new Big(amount).gt(0));

const text = (length: number) => z.string().transform((written) => excerpt(written.trim(), length));

const textList = (count: number, length: number) =>
  z
    .array(text(length).catch(''))
    .transform((texts) => texts.filter(Boolean).slice(0, count))
    .catch([]);

/** Some peers send a plain string where the protocol has an object of locales. */
const translations = (length: number) =>
  z
    .preprocess(
      (written) => (typeof written === 'string' ? { 'zh-CN': written } : written),
      z.record(z.string(), text(length).catch('')),
    )
    .transform((texts) => {
      const given = Object.entries(texts).filter(([locale, words]) => words && /^[a-z][\w-]{0,19}$/i.test(locale));
      return Object.fromEntries(given.slice(0, MAX_LOCALES));
    })
    .catch({});

const smallObject = (length: number) =>
  z
    .record(z.string(), z.unknown())
    .transform((value) => mapTexts(value, (words) => excerpt(words, length)))
    .refine((value) => JSON.stringify(value).length <= length)
    .catch({});

/** Go writes an empty list as null, and PHP may write it as an object. */
export const looseList = z.union([z.array(z.unknown()), z.union([z.null(), z.strictObject({})]).transform(() => [])]);

const sku = z
  .object({
    id: supplierId,
    sku_code: text(48).catch(''),
    spec_values: smallObject(2000),
    price_amount: price.nullable().catch(null),
    stock_quantity: z
      .string()
      .regex(/^-?\d+(\.0+)?$/)
      .transform(Number)
      .nullable()
      .catch(null),
    stock_status: z.string().catch(''),
    is_active: flag,
  })
  .transform(({ price_amount, stock_quantity, stock_status, ...rest }): SupplierSku => {
    const quantity = stock_quantity ?? (stock_status === 'unlimited' ? -1 : 0);
    return { ...rest, price: price_amount, stock: quantity < 0 ? null : Math.min(Math.abs(quantity), MAX_STOCK) };
  });

const product = z.object({
  id: supplierId,
  category_id: supplierId.nullable().catch(null),
  title: translations(500),
  description: translations(5000),
  content: translations(200_000),
  seo_meta: smallObject(10_000),
  images: textList(30, 2000),
  tags: textList(50, 100),
  fulfillment_type: z.enum(['auto', 'manual']).catch('manual'),
  manual_form_schema: z.unknown().optional(),
  is_active: flag,
  // One SKU that cannot be told from the others spoils the product, or it would be taken to have vanished.
  skus: looseList.pipe(z.array(sku)),
});

const category = z.object({
  id: supplierId,
  parent_id: supplierId.nullable().catch(null),
  slug: text(200).catch(''),
  name: translations(500),
  icon: text(500).catch(''),
  sort_order: z.string().transform(Number).pipe(z.int32()).catch(0),
});

export function readSupplierProduct(written: unknown): SupplierProduct | UnreadableProduct {
  const parsed = product.safeParse(written);
  if (!parsed.success) {
    return unreadable(
      written,
      `its ${parsed.error.issues[0]?.path.join('.') || 'entry'} cannot be read`,
      '商品数据无法识别',
    );
  }

  const { manual_form_schema, skus, ...rest } = parsed.data;
  if (new Set(skus.map(({ id }) => id)).size < skus.length)
    return unreadable(written, 'two SKUs have one id', '有两个规格的编号相同');
  return { ...rest, skus, form: readForm(rest.fulfillment_type, manual_form_schema) };
}

function unreadable(written: unknown, problem: string, problem_zh: string): UnreadableProduct {
  const idAt = (key: string) => (isRecord(written) ? supplierId.safeParse(written[key]).data : undefined);
  return { id: idAt('id') ?? null, category_id: idAt('category_id'), problem, problem_zh };
}

export function readSupplierCategories(written: unknown[]): SupplierCategory[] {
  return written.flatMap((each) => category.safeParse(each).data ?? []);
}

function readForm(type: FulfillmentType, written: unknown): SupplierForm | undefined {
  // Providers ignore the answers for auto goods.
  if (type === 'auto') return { ok: true, form: null };
  if (written === undefined) return undefined;

  const read = readSupplierForm(written);
  if (!read.ok) return { ok: false, reason: excerpt(read.reason) };

  // These are the escapes that JSON gives to NUL and to half of a surrogate pair.
  const isUnstorable = /(?<!\\)(\\\\)*\\u(0000|d[89a-f])/.test(JSON.stringify(read.form));
  return isUnstorable ? { ok: false, reason: 'it holds characters that are not text' } : read;
}

/** Changes every key and text in a JSON object, and cuts off what is nested too deep. */
export function mapTexts(
  record: Record<string, unknown>,
  change: (text: string) => string,
  depth = 0,
): Record<string, unknown> {
  const visit = (value: unknown, level: number): unknown => {
    if (typeof value === 'string') return change(value);
    if (typeof value !== 'object' || value === null) return value;
    if (level >= MAX_DEPTH) return null;
    return isRecord(value)
      ? mapTexts(value, change, level + 1)
      : Object.values(value).map((each) => visit(each, level + 1));
  };
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [change(key), visit(value, depth)]));
}
