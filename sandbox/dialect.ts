import type { IncomingHttpHeaders } from 'node:http';
import Big from 'big.js';
import { parse, stringify } from 'lossless-json';
import type { z } from 'zod';
import type { Merchant } from './books.js';
import type { Simulator } from './simulator.js';
import type { Operation, Payment, PayOptions, Transfer } from './types.js';

/** What makes one stand-in differ from the others: its wire format. */
export interface Dialect {
  title: string;
  /** A short payment leaves the order open, instead of finishing it with that amount. */
  waitsForFullAmount?: boolean;
  paymentFeeRate?: string;
  /** It sends no webhook when an order expires. */
  notifiesOnlyMoney?: boolean;
  newKeys(merchantId: string): Record<string, string>;
  settings(merchant: Merchant, baseUrl: string): Record<string, string | number | boolean>;

  /** `undefined` for a path that the gateway does not have. */
  route(request: WireRequest, simulator: Simulator): Call | undefined;
  rejection(rejected: Rejected, call: Call, simulator: Simulator): Message;

  /** Written for the subject's own merchant, but signed with `keys`. */
  webhook(subject: Payment | Transfer, signing: Signing, simulator: Simulator): Message;
  isAcknowledged(status: number, body: string): boolean;
  onPay?(payment: Payment, amount: string, options: PayOptions, simulator: Simulator): void;
}

export interface Signing {
  merchant: Merchant;
  keys: Merchant['keys'];
  url: string;
  /** Applied to the finished signature. It spoils it when a test asks for a bad one. */
  finish(signature: string): string;
}

export interface WireRequest {
  method: string;
  /** Without the stand-in's own prefix, which `fullPath` has, along with the query string. */
  path: string;
  fullPath: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  body: string;
}

export interface Message {
  status?: number;
  /** Makes a webhook a GET with this query string. */
  query?: string;
  headers?: Record<string, string>;
  body: string;
}

export interface Call {
  operation: Operation;
  reference?: string;
  /** Who the request claims to be from. */
  merchant?: Merchant;
  /** Checks the signature and acts. Throws `Rejected`. */
  answer(): Message | Promise<Message>;
}

/** The gateway says no. Each dialect has its own words for each kind. */
export class Rejected extends Error {
  constructor(
    readonly kind: 'merchant' | 'signature' | 'invalid' | 'notFound' | 'refuse',
    message: string,
  ) {
    super(message);
  }
}

export function known(merchant: Merchant | undefined): Merchant {
  if (!merchant) throw new Rejected('merchant', 'Unknown merchant');
  return merchant;
}

export function requireSignature(isRight: boolean): void {
  if (!isRight) throw new Rejected('signature', 'Signature verification failed');
}

export function requireFresh(seconds: string | undefined, now: number, tolerance: number): void {
  if (!(Math.abs(Number(seconds) - now) <= tolerance)) throw new Rejected('signature', 'Timestamp expired');
}

export function checked<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new Rejected(
    'invalid',
    `Invalid parameter: ${result.error.issues.map(({ path }) => path.join('.')).join(', ')}`,
  );
}

/** The top-level fields of a JSON object, each as the text it was written in. Anything else gives no fields. */
export function jsonFields(body: string): Record<string, string | undefined> {
  try {
    const entries = Object.entries(parse(body) ?? {}).filter(([, value]) => value !== null);
    return Object.fromEntries(
      entries.map(([name, value]) => [name, typeof value === 'string' ? value : toJson(value)]),
    );
  } catch {
    return {};
  }
}

export const toJson = (value: unknown) => stringify(value) ?? 'null';

export const json = (value: unknown, status = 200): Message => ({ status, body: toJson(value) });

export const header = ({ headers }: WireRequest, name: string) => String(headers[name.toLowerCase()] ?? '');

export const isTransfer = (subject: Payment | Transfer) => 'kind' in subject;

export const DECIMAL = /^\d{1,20}(\.\d{1,18})?$/;

export const toUnits = (amount: string, decimals: number) => new Big(amount).times(`1e${decimals}`).toFixed(0);

/** As `2025-03-20 15:46:05`. */
export const wallTime = (date: Date | string) => new Date(date).toISOString().slice(0, 19).replace('T', ' ');
