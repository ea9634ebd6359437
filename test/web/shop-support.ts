import { randomUUID } from 'node:crypto';
import { startSandbox } from '../../sandbox/index.js';
import { addChannel } from '../support/gateways.js';
import { topUp } from '../support/peer.js';
import { liftCheckoutCaps } from '../support/shoppers.js';
import { startSite } from '../support/site.js';
import { press } from './support.js';

/** A shop with a supplier behind it, and two ways to pay: at a cashier page, and to an address. */
export async function startMarket() {
  const [shop, supplier, sandbox] = await Promise.all([startSite(), startSite(), startSandbox()]);
  await liftCheckoutCaps(shop);
  return {
    shop,
    supplier,
    sandbox,
    cashier: await addChannel(shop, sandbox, 'sparkpay', { name: 'USDT at the cashier' }),
    transfer: await addChannel(shop, sandbox, 'uugate', { name: 'USDT by transfer' }),
    async stop() {
      try {
        for (const site of [shop, supplier]) await site.expectCleanBooks();
      } finally {
        await Promise.all([shop.stop(), supplier.stop(), sandbox.close()]);
      }
    },
  };
}

export async function productPath(shop, { productId }) {
  return `/products/${(await shop.admin.get(`/products/${productId}`)).slug}`;
}

export const TRON_ADDRESS = 'TLa2f6VPqDgRE67v1736s7bJ8Ray5wYjU7';

export const PASSWORD = 'a long enough password';

/** Fills in the sign-in or registration form that the page shows. */
export async function enter(page, email, button = 'Sign in') {
  await page.getByLabel('Email').fill(email);
  await page.getByLabel(/^Password/).fill(PASSWORD);
  await press(page, button);
}

/** A new member with money in the wallet, signed in on `page`. */
export async function signInNewMember(page, shop, balance = '100.00') {
  const email = `${randomUUID().slice(0, 8)}@example.com`;
  const { id } = await shop.admin.post('/buyers', { email, password: PASSWORD });
  await topUp(shop, id, balance);
  await page.request.post('/api/v1/shop/sign-in', { data: { email, password: PASSWORD } });
  return { id, email, balance: async () => (await shop.admin.get(`/buyers/${id}`)).balance };
}

/** The reference of the payment whose page is open, once it is. */
export async function openPayment(page) {
  await page.waitForURL(/\/payments\//);
  return new URL(page.url()).pathname.split('/').at(-1);
}

export async function copied(page, button) {
  await press(page, button);
  return page.evaluate('navigator.clipboard.readText()');
}

export const EVERY_KIND_OF_FIELD = {
  fields: [
    { key: 'player', type: 'text', required: true, regex: '^\\d{6}$', label: { en: 'Player ID', 'zh-CN': '玩家 ID' } },
    { key: 'note', type: 'textarea', max_len: 50, label: { en: 'Note', 'zh-CN': '备注' } },
    { key: 'phone', type: 'phone', label: { en: 'Phone', 'zh-CN': '手机号' } },
    { key: 'mail', type: 'email', label: { en: 'Login email', 'zh-CN': '登录邮箱' } },
    { key: 'level', type: 'number', min: 1, max: 60, label: { en: 'Level', 'zh-CN': '等级' } },
    {
      key: 'server',
      type: 'select',
      required: true,
      options: ['Asia', 'Europe'],
      label: { en: 'Server', 'zh-CN': '区服' },
    },
    { key: 'system', type: 'radio', options: ['iOS', 'Android'], label: { en: 'System', 'zh-CN': '系统' } },
    { key: 'extras', type: 'checkbox', options: ['Gift', 'Receipt'], label: { en: 'Extras', 'zh-CN': '附加服务' } },
  ],
};
