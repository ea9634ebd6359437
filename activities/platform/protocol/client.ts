import { z } from 'zod';
import { messageOf } from '../common/errors.js';
import { type CallbackRequest, verifyCallback } from './callback.js';
import type { Account, Callback, Category, Order, Product, ProductPage } from './messages.js';
import * as messages from './messages.js';
import { PeerError } from './peer-error.js';
import { readReply } from './reply.js';
import { BASE_PATH, type Credential, signedHeaders } from './signing.js';

const DEFAULT_TIMEOUT_MS = 30_000;

/** The most that real providers serve. */
const FULL_PAGE = 50;

export interface PeerClientOptions extends Credential {
  /** The provider's root, such as `https://shop.example.com`. */
  url: string;
  timeoutMs?: number;
  fetch?: typeof fetch;
}

export interface ProductQuery {
  page?: number;
  page_size?: number;
  include_inactive?: boolean;
  updated_after?: Date;
}

export interface NewOrder {
  sku_id: number;
  quantity: number;
  /** Your own number. The protocol lets it be left out, but only it makes a repeat safe. */
  downstream_order_no: string;
  manual_form_data?: Record<string, string | number | string[]>;
  callback_url?: string;
  trace_id?: string;
}

/** Buys from any site that speaks the peer protocol. It repeats nothing by itself. A failed call throws `PeerError`. */
export class PeerClient {
  readonly #options: PeerClientOptions;

  constructor(options: PeerClientOptions) {
    if (!URL.canParse(options.url) || !/^https?:\/\/[^?#]+$/i.test(options.url)) {
      throw new TypeError("url must be the provider's root, such as https://shop.example.com");
    }
    if (!options.apiKey || !options.apiSecret) throw new TypeError('apiKey and apiSecret must be given');
    this.#options = { ...options, url: options.url.replace(/\/+$/, '') };
  }

  ping(): Promise<Account> {
    return this.#call('POST', '/ping', messages.account);
  }

  async listCategories(): Promise<Category[]> {
    return (await this.#call('GET', '/categories', messages.categoryList)).categories;
  }

  listProducts(query: ProductQuery = {}): Promise<ProductPage> {
    const parameters = new URLSearchParams();
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) parameters.set(name, value instanceof Date ? value.toISOString() : String(value));
    }
    return this.#call('GET', `/products?${parameters}`, messages.productPage);
  }

  /** Walks every page. A product that moves to the next page meanwhile still comes once. */
  async *allProducts(query: Omit<ProductQuery, 'page'> = {}): AsyncGenerator<Product> {
    const seen = new Set<number>();
    for (let page = 1; ; page += 1) {
      const { items, total, page_size } = await this.listProducts({ page_size: FULL_PAGE, ...query, page });
      for (const product of items) {
        if (!seen.has(product.id)) yield product;
        seen.add(product.id);
      }
      if (items.length === 0 || page * Math.max(page_size, items.length) >= total) return;
    }
  }

  async getProduct(id: number): Promise<Product> {
    return (await this.#call('GET', `/products/${checked(id)}`, z.object({ product: messages.product }))).product;
  }

  /** Read `status`: a repeated number gets its first order as it now is, which may be canceled. */
  async createOrder(order: NewOrder): Promise<Order> {
    if (typeof order.downstream_order_no !== 'string' || !order.downstream_order_no.trim()) {
      throw new TypeError('downstream_order_no must be given, or a repeat would buy twice');
    }
    return this.#call('POST', '/orders', messages.order, JSON.stringify(order));
  }

  async getOrder(id: number): Promise<Order> {
    return this.#call('GET', `/orders/${checked(id)}`, messages.order);
  }

  async cancelOrder(id: number): Promise<Pick<Order, 'order_id' | 'order_no' | 'status'>> {
    const reply = messages.order.pick({ order_id: true, order_no: true, status: true });
    return this.#call('POST', `/orders/${checked(id)}/cancel`, reply);
  }

  verifyCallback(request: CallbackRequest): Callback {
    return verifyCallback(this.#options, request);
  }

  async #call<Schema extends z.ZodType>(method: string, path: string, schema: Schema, body = '') {
    const { status, headers, content } = await this.#send(method, path, body).catch((cause) => {
      throw new PeerError(`${method} ${path} got no answer: ${messageOf(cause?.cause ?? cause)}`, { cause });
    });

    // Real providers send this one outside the protocol's envelope.
    if (status === 429) {
      const retryAfterSeconds = Number(headers.get('retry-after')) || undefined;
      throw new PeerError('HTTP 429: too many requests', { code: 'rate_limited', status, retryAfterSeconds });
    }

    const reply = readReply({ status, body: content }, schema);
    if (reply.kind === 'ok') return reply.value;
    throw new PeerError(reply.reason, { status, code: reply.kind === 'refused' ? reply.code : undefined });
  }

  async #send(method: string, path: string, body: string) {
    const { url, timeoutMs = DEFAULT_TIMEOUT_MS, fetch: send = fetch } = this.#options;
    const signed = { method, path: BASE_PATH + path.replace(/\?.*/, ''), body };

    const response = await send(url + BASE_PATH + path, {
      method,
      // A Waystation then answers a purchase with its cards. Other providers ignore the preference.
      headers: {
        ...signedHeaders(this.#options, signed, new Date()),
        ...(body && { Prefer: 'return=representation' }),
      },
      body: body || undefined,
      // A redirect would hand a signed request to another address.
      redirect: 'manual',
      signal: AbortSignal.timeout(timeoutMs),
    });
    return { status: response.status, headers: response.headers, content: Buffer.from(await response.arrayBuffer()) };
  }
}

/** An id becomes part of a signed path, so nothing else may pass for one. */
function checked(id: number): number {
  if (!Number.isSafeInteger(id) || id < 1) throw new TypeError('an id must be a positive whole number');
  return id;
}
