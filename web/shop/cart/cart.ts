import type { Answers, FormField } from '../forms/rules.js';
import { stored } from '../stored.js';

export const MAX_QUANTITY = 10_000;
const MAX_LINES = 50;

/** It holds no price: the server prices the cart each time that it is shown. */
export interface CartLine {
  id: string;
  slug: string;
  title: Record<string, string>;
  sku_id: number;
  quantity: number;
  fields: FormField[];
  answers: Answers;
}

export const cart = stored<CartLine[]>('local', 'cart', []);

/** What "Buy now" checks out, leaving the cart as it was. */
export const directPurchase = stored<CartLine[]>('session', 'direct-purchase', []);

/** False when the cart is full. */
export function addToCart(added: CartLine): boolean {
  const lines = cart.get();
  const same = lines.find(
    ({ sku_id, answers }) => sku_id === added.sku_id && JSON.stringify(answers) === JSON.stringify(added.answers),
  );
  if (!same && lines.length >= MAX_LINES) return false;

  const merged = same && { ...same, quantity: Math.min(MAX_QUANTITY, same.quantity + added.quantity) };
  cart.set(merged ? lines.map((line) => (line === same ? merged : line)) : [...lines, added]);
  return true;
}
