import type { Phrase } from '../shared/language.js';
import type { ApiError } from '../shared/request.js';

const OFF_SALE: Phrase = ['Something in this order is no longer on sale.', '订单中有商品已下架。'];

export const REFUSALS: Record<string, Phrase> = {
  insufficient_stock: ['There is not enough in stock. Choose fewer.', '库存不足，请减少数量。'],
  insufficient_balance: ['There is not enough in your wallet.', '钱包余额不足。'],
  product_unavailable: OFF_SALE,
  sku_unavailable: OFF_SALE,
  price_changed: ['The price has just changed. Check the new total.', '价格刚刚有变动，请确认新的总价。'],
  too_many_unpaid_orders: [
    'You have too many unpaid orders. Pay or cancel one first.',
    '未付款订单过多，请先付款或取消。',
  ],
  too_many_units_held: [
    'That is more than an unpaid order may hold. Buy fewer, or top up a wallet and pay from it.',
    '数量超过未付款订单的上限，请减少数量，或充值后用余额支付。',
  ],
  idempotency_key_reused: [
    'Your earlier try went through. Reload the page to see it.',
    '之前的提交已经成功，请刷新页面查看。',
  ],
  already_paid: ['This order is already paid.', '该订单已付款。'],
  order_expired: ['This order has expired. Please order again.', '订单已超时，请重新下单。'],
  order_canceled: ['This order was canceled.', '订单已取消。'],

  channel_disabled: ['This way to pay is closed for now. Choose another.', '该支付方式暂不可用，请换一种。'],
  rate_unavailable: [
    'This way to pay has no exchange rate just now. Choose another.',
    '该支付方式暂时无法获取汇率，请换一种。',
  ],
  wallet_covers_order: ['Enough has arrived already. Pay from the balance.', '已到账的金额足够，请用余额支付。'],

  invalid_credentials: ['The email or password is wrong.', '邮箱或密码不正确。'],
  wrong_password: ['The current password is wrong.', '当前密码不正确。'],
  email_taken: ['This email already has an account. Sign in instead.', '该邮箱已注册，请直接登录。'],
  account_disabled: ['The shop has disabled this account.', '该账户已被停用，请联系店铺。'],
  too_many_attempts: ['Too many attempts. Try again later.', '尝试次数过多，请稍后再试。'],
  credential_exists: ['You already have a credential.', '你已经有 API 凭证了。'],
  disabled_by_operator: ['Only the shop can enable this credential again.', '该凭证已被店铺停用，只能由店铺恢复。'],

  payouts_off: ['This way of withdrawing is closed for now.', '该提现方式暂未开放。'],
  invalid_address: [
    'That address cannot receive on the chosen network. Copy it from your wallet again.',
    '该地址无法在所选网络收款，请从钱包重新复制。',
  ],
  amount_too_small: ['That amount is too small.', '金额太小。'],
  amount_too_large: ['That amount is too large.', '金额太大。'],
  daily_limit: ['That is over your limit for 24 hours.', '已超过 24 小时提现限额。'],
  site_daily_limit: ['The shop cannot send that much more today.', '店铺今日提现额度不足，请稍后再试。'],
  too_many_waiting: ['Too many of your withdrawals are awaiting approval.', '待审核的提现过多，请等待处理。'],
  quote_changed: ['The rate or fee has just changed. Check the new figures.', '汇率或手续费刚刚有变动，请重新确认。'],
};

/** For refusals that name a limit: how to find it in the server's message, and how to say it. */
const LIMITS: Record<string, [RegExp, (figure: string) => Phrase]> = {
  amount_too_small: [/at least ([\d.]*\d)/, (least) => [`The least is ${least}.`, `金额不能低于 ${least}。`]],
  amount_too_large: [/at most ([\d.]*\d)/, (most) => [`The most is ${most}.`, `金额不能超过 ${most}。`]],
  daily_limit: [
    /only ([\d.]*\d)/,
    (left) => [`You may withdraw only ${left} more within 24 hours.`, `24 小时内最多还可提现 ${left}。`],
  ],
  too_many_attempts: [
    /in (\d+) seconds/,
    (seconds) => [`Too many attempts. Try again in ${seconds} seconds.`, `尝试次数过多，请 ${seconds} 秒后再试。`],
  ],
};

export function withFigure({ code, message }: ApiError): Phrase | undefined {
  const [pattern, word] = LIMITS[code] ?? [];
  const figure = pattern?.exec(message)?.[1];
  return figure ? word?.(figure) : undefined;
}
