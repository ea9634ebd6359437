import { BOOK_RULES } from './books.js';
import { MONEY_RULES } from './money.js';
import { ORDER_RULES } from './orders.js';

/** Each yields its breaches. They work from the evidence alone, and share no arithmetic with the product. */
export const RULES = { ...ORDER_RULES, ...MONEY_RULES, ...BOOK_RULES };

export function judge(evidence) {
  return Object.entries(RULES).map(([rule, find]) => ({ rule, breaches: [...find(evidence)] }));
}
