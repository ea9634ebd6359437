import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Refusal } from '../../platform/common/errors.js';
import { both, type Wording } from '../../platform/common/wording.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import type { Site } from '../../platform/site.js';
import { problemWith } from './problems.js';
import {
  looseList,
  readSupplierCategories,
  readSupplierProduct,
  type SupplierCategory,
  type SupplierProduct,
  type UnreadableProduct,
} from './reader.js';
import { callSupplier, type SupplierFailure, type SupplierResult } from './supplier-call.js';
import type { Connection } from './tables.js';

/** The most that real providers serve. */
const PAGE_SIZE = 50;

/** Ends the listing of a supplier that ignores `page` and gives no total. */
export const MAX_PAGES = 1000;

const CATALOG_TIMEOUT_MS = 30_000;
const PATIENCE_MS = 8000;
const GONE_CODES = ['product_not_found', 'product_deleted', 'product_unavailable'];

export interface ProductPage {
  items: Array<SupplierProduct | UnreadableProduct>;
  total: number | null;
  /** As the supplier served it. */
  page_size: number | null;
}

const count = z
  .string()
  .regex(/^\d{1,9}$/)
  .transform(Number)
  .nullable()
  .catch(null);

const productPage = z.object({
  items: looseList.transform((items) => items.map(readSupplierProduct)),
  total: count,
  page_size: count,
});

/** Never sends `updated_after`, by which real providers miss changes of stock and member price. */
export function fetchProductPage(
  site: Site,
  connection: Connection,
  page: number,
): Promise<SupplierResult<ProductPage>> {
  const path = `/products?page=${page}&page_size=${PAGE_SIZE}&include_inactive=true`;
  return callSupplier(site, connection, { method: 'GET', path, reply: productPage, timeoutMs: CATALOG_TIMEOUT_MS });
}

/** A short page proves nothing, since a supplier may serve fewer than were asked for. */
export function isLastPage({ items, total }: ProductPage, listedSoFar: number): boolean {
  return items.length === 0 || (total !== null && listedSoFar >= total);
}

/** The value is null only where the supplier says, in the protocol's words, that it no longer sells the product. */
export async function fetchProduct(
  site: Site,
  connection: Connection,
  productId: number,
): Promise<SupplierResult<SupplierProduct | UnreadableProduct | null>> {
  const result = await callSupplier(site, connection, {
    method: 'GET',
    path: `/products/${productId}`,
    reply: z.object({ product: z.unknown() }).transform(({ product }) => readSupplierProduct(product)),
  });

  if (result.kind === 'refused' && GONE_CODES.includes(result.code)) return { kind: 'ok', value: null };
  if (result.kind === 'ok' && !('problem' in result.value) && result.value.id !== productId) {
    return {
      kind: 'ok',
      value: {
        id: productId,
        problem: 'the supplier answered with another product',
        problem_zh: '供应商返回的是另一个商品',
      },
    };
  }
  return result;
}

export async function fetchCategories(site: Site, connection: Connection): Promise<SupplierResult<SupplierCategory[]>> {
  const result = await callSupplier(site, connection, {
    method: 'GET',
    path: '/categories',
    reply: z.object({ categories: looseList }).transform(({ categories }) => readSupplierCategories(categories)),
  });

  // Older providers have no such endpoint.
  return result.kind !== 'ok' && result.reason.startsWith('HTTP 404') ? { kind: 'ok', value: [] } : result;
}

/** For a call that an operator is waiting on: sits out short waits for pacing. */
export async function patiently<Value>(call: () => Promise<SupplierResult<Value>>): Promise<SupplierResult<Value>> {
  for (let leftMs = PATIENCE_MS; ; ) {
    const result = await call();
    if (result.kind !== 'later' || result.waitMs > leftMs) return result;
    leftMs -= result.waitMs;
    await sleep(result.waitMs);
  }
}

/** Like `patiently`, with a failure as the API's refusal. */
export async function askNow<Value>(call: () => Promise<SupplierResult<Value>>): Promise<Value> {
  const result = await patiently(call);
  if (result.kind === 'ok') return result.value;
  throw refusalFor(result);
}

function refusalFor(failure: SupplierFailure): Refusal {
  return failure.kind === 'later'
    ? new Refusal(429, 'supplier_busy', wordFailure(failure.reason), Math.ceil(failure.waitMs / 1000))
    : new Refusal(
        424,
        'supplier_failed',
        both(`the call to the supplier failed: ${failure.reason}`, `请求供应商失败：${wordFailure(failure.reason).zh}`),
      );
}

/** Refuses a product that is not on sale there, or cannot be read. */
export function requireOnSale(product: SupplierProduct | UnreadableProduct | null): SupplierProduct {
  if (product && 'problem' in product) throw unusableProduct(problemWith(product));
  if (product?.is_active) return product;
  throw new Refusal(
    404,
    'supplier_product_not_found',
    both('the supplier does not sell this product', '供应商没有在售该商品'),
  );
}

export function unusableProduct({ en, zh }: Wording): Refusal {
  return new Refusal(
    409,
    'supplier_product_unusable',
    both(`the supplier's product cannot be resold: ${en}`, `无法转售供应商的该商品：${zh}`),
  );
}
