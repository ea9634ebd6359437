import { RARE_RULES } from '../rare/index.js';
import { BOOK_RULES } from './books.js';
import { DUJIAO_RULES } from './dujiao.js';
import { ORDER_RULES } from './orders.js';
import { PAYMENT_RULES } from './payments.js';
import { PAYOUT_RULES } from './payouts.js';
import { WALLET_RULES } from './wallets.js';

/** Each yields its breaches. They work from the evidence alone, and share no arithmetic with the product. */
export const RULES = {
  ...ORDER_RULES,
  ...PAYMENT_RULES,
  ...PAYOUT_RULES,
  ...WALLET_RULES,
  ...DUJIAO_RULES,
  ...RARE_RULES,
  ...BOOK_RULES,
};

/** A rule that throws is broken, and the others are still judged. */
export function judge(evidence) {
  return Object.entries(RULES).map(([rule, find]) => {
    try {
      return { rule, breaches: [...find(evidence)] };
    } catch (error) {
      return { rule, breaches: [`it could not be judged: ${error.stack}`] };
    }
  });
}
