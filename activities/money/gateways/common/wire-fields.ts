import Big from 'big.js';
import { z } from 'zod';
import { rule } from '../../../platform/common/issues.js';
import { isStorable } from '../../../platform/common/json.js';
import { verbatim } from '../../../platform/common/wording.js';
import type { PayMethod } from '../gateway.js';

// Readers for what gateways send. They follow `parseExactJson`, so a number arrives as text.

export const word = z.string().min(1).max(200).refine(isStorable, rule('must be plain text', '必须是纯文本'));

export const digits = z.string().regex(/^\d{1,78}$/, rule('must be a whole number', '必须是整数'));

/** Servers written in Java print some decimals as `0E-8`. */
export const amount = z
  .string()
  .regex(/^\d{1,20}(\.\d{1,30})?(e[+-]?\d{1,2})?$/i, rule('must be a decimal amount', '必须是金额'))
  .transform((text) => (/e/i.test(text) ? new Big(text).toFixed() : text));

export const txHash = word.transform((hash) => hash.toLowerCase());

/** It ends up in an `href`, so no other scheme will do. */
export const link = z
  .url({ protocol: /^https?$/ })
  .max(2000)
  .refine(isStorable, rule('must be plain text', '必须是纯文本'));

/** Gateways write "nothing" as null, as an empty string, or by leaving the field out. */
export function maybe<Schema extends z.ZodType>(schema: Schema) {
  return z.preprocess((value) => (value === null || value === '' ? undefined : value), schema.optional()).optional();
}

/** An error message, which is worth having but never worth failing for. */
export const remark = z.string().catch('');

export const inCurrency = (value: string | undefined, currency: string) =>
  value === undefined ? undefined : { amount: value, currency };

export function fromSmallestUnit(units: string, decimals: number): string {
  return new Big(`${units}e-${decimals}`).toFixed();
}

/** The part of a price that `paid` out of `due` covers, rounded down so that a short payment never looks whole. */
export function shareOf(price: string, paid: string, due: string): string {
  return new Big(price).times(paid).div(due).round(8, Big.roundDown).toFixed();
}

/** The own, plain fields of an object as text, or `undefined` if it is no object or holds one. Null is left out. */
export function flatFields(value: unknown): Record<string, string> | undefined {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined;
  const entries = Object.entries(value).filter(([, field]) => field !== null);
  if (entries.some(([, field]) => typeof field === 'object')) return undefined;
  return Object.fromEntries(entries.map(([name, field]) => [name, String(field)]));
}

/** Looks a status up among a table's own keys, so that `constructor` is as unknown as any other word. */
export function stateOf<State extends string>(table: Record<string, State>, status: string): State | 'unrecognised' {
  return (Object.hasOwn(table, status) && table[status]) || 'unrecognised';
}

export const inCoins = (coin: string, network = ''): PayMethod => ({
  kind: 'coin',
  name: verbatim(`${coin} ${network}`.trim()),
});
