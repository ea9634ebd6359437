import Big from 'big.js';
import type { Context } from 'koa';
import { runControl } from './controls.js';
import { isTransfer } from './dialect.js';
import type { Simulator } from './simulator.js';
import type { Payment, Transfer } from './types.js';

const STATES = {
  waiting: 'Waiting · 待支付',
  partial: 'Partly paid · 部分支付',
  paid: 'Paid · 已支付',
  expired: 'Expired · 已过期',
  pending: 'In progress · 处理中',
  failed: 'Failed · 失败',
  rejected: 'Rejected · 已拒绝',
};

const STYLE = `
  *{box-sizing:border-box}body{margin:0;padding:16px;background:#f3f4f6;color:#17202a;font:16px/1.5 system-ui,sans-serif}
  main{max-width:520px;margin:3vh auto;padding:24px;background:#fff;border:1px solid #dde1e6;border-radius:12px}
  .notice{margin:0 0 16px;padding:10px 12px;border-radius:8px;background:#fff4d6;color:#5c4300;font-size:14px}
  h1{margin:0;font-size:20px}h2{margin:20px 0 4px;font-size:16px}.amount{margin:4px 0 12px;font-size:30px;font-weight:700}
  dt,label{color:#5b6570;font-size:13px}dd{margin:0 0 10px}dd,li,.amount{overflow-wrap:anywhere}a{color:#0b5cad}
  form{display:grid;gap:8px;margin:16px 0}input,button{width:100%;padding:11px;border:1px solid #b8c0c9;border-radius:8px;font:inherit}
  button{background:#fff;cursor:pointer}button.main{border-color:#12704f;background:#12704f;color:#fff;font-weight:600}`;

const escaped = (text: string) => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

function showPage(ctx: Context, title: string, content: string): void {
  ctx.type = 'html';
  ctx.set('Content-Security-Policy', "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'");
  ctx.body = `<!doctype html><html lang="en"><meta charset="utf-8">
    <meta name="viewport" content="width=device-width,initial-scale=1"><title>${escaped(title)}</title><style>${STYLE}</style>
    <main><p class="notice">A stand-in: never send real coins here.<br>模拟网关：请勿转入真实资金。</p>
    <h1>${escaped(title)}</h1>${content}</main></html>`;
}

const button = (action: string, label: string, main = false) =>
  `<button name="action" value="${action}"${main ? ' class="main"' : ''}>${label}</button>`;

function facts(rows: [string, string | undefined][]): string {
  return `<dl>${rows.map(([name, value]) => (value ? `<dt>${name}</dt><dd>${escaped(value)}</dd>` : '')).join('')}</dl>`;
}

function paymentPage(payment: Payment): string {
  const owed = new Big(payment.due).minus(payment.received);
  const coins = (amount: string) => `${amount} ${payment.currency}`;
  const payForm = `<label for="amount">Amount to send · 支付金额</label>
    <input id="amount" name="amount" inputmode="decimal" required pattern="\\d{1,20}(\\.\\d{1,18})?" value="${owed.toFixed()}">
    ${button('pay', 'Pay · 支付', true)}`;
  const returnUrl = /^https?:\/\//.test(payment.returnUrl ?? '') ? payment.returnUrl : undefined;

  return `<p class="amount">${escaped(coins(payment.due))}</p>
    ${facts([
      ['Status · 状态', STATES[payment.state]],
      ['Received · 已收到', payment.received === '0' ? undefined : coins(payment.received)],
      ['For · 商品', payment.description],
      ['Order · 订单号', payment.reference],
      [`Address · 地址 (${escaped(payment.network)})`, payment.address],
    ])}
    <form method="post">${owed.gt(0) ? payForm : ''}
    ${payment.state === 'waiting' ? button('expire', 'Let it expire · 使其过期') : button('webhook', 'Send the webhook again · 重发通知')}
    </form>${returnUrl ? `<a href="${escaped(returnUrl)}">Back to the shop · 返回商店</a>` : ''}`;
}

function transferPage(transfer: Transfer): string {
  const actions =
    transfer.state === 'pending'
      ? button('finish', 'Finish · 完成', true) + button('fail', 'Fail · 失败')
      : button('webhook', 'Send the webhook again · 重发通知');
  return `<p class="amount">${escaped(transfer.amount)} USDT</p>
    ${facts([
      ['Status · 状态', STATES[transfer.state]],
      ['Payout · 代付单号', transfer.reference],
      [`To · 收款方 (${escaped(transfer.network)})`, transfer.address],
    ])}<form method="post">${actions}</form>`;
}

export function showCashier(ctx: Context, simulator: Simulator, id: string): void {
  const subject = simulator.find([...simulator.books.payments, ...simulator.books.transfers], id);
  showPage(
    ctx,
    `${simulator.dialect.title} sandbox`,
    isTransfer(subject) ? transferPage(subject) : paymentPage(subject),
  );
}

export async function pressCashierButton(
  ctx: Context,
  simulator: Simulator,
  id: string,
  form: URLSearchParams,
): Promise<void> {
  const action = form.get('action');
  if (action === 'pay') await runControl(simulator, 'pay', [id, { amount: form.get('amount')?.trim() }]);
  if (action === 'expire') await runControl(simulator, 'expire', [id]);
  if (action === 'webhook') await runControl(simulator, 'sendWebhook', [id]);
  if (action === 'finish' || action === 'fail') {
    await runControl(simulator, 'finishPayout', [id, action === 'finish' ? 'paid' : 'failed']);
  }
  ctx.status = 303;
  ctx.redirect(ctx.path);
}

/** Each stand-in's latest orders. An order shown only as an address has no other way to its cashier. */
export function showIndex(ctx: Context, simulators: Simulator[]): void {
  const sections = simulators.map((simulator) => {
    const items = [...simulator.books.payments.slice(-5), ...simulator.books.transfers.slice(-5)].map(
      ({ gatewayId, reference, state }) =>
        `<li><a href="${escaped(simulator.cashierUrl(gatewayId))}">${escaped(reference)}</a> ${STATES[state]}</li>`,
    );
    return `<h2>${simulator.dialect.title}</h2>${items.length > 0 ? `<ul>${items.join('')}</ul>` : 'No orders yet · 暂无订单'}`;
  });
  showPage(ctx, 'Waystation sandbox', sections.join(''));
}
