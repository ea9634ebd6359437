import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { expect } from 'vitest';
import { daysFromNow, newToken } from '../../../activities/platform/access/sessions.js';
import { hashToken } from '../../../activities/platform/common/vault.js';
import { startSandbox } from '../../../sandbox/index.js';
import { addChannel as addSandboxChannel, attemptOn, paymentOf } from '../../support/gateways.js';
import { jsonClient } from '../../support/http.js';
import { topUp } from '../../support/peer.js';
import { eventually, startSite } from '../../support/site.js';

export const TRON = 'TNkWkFXJwjofrpZn9W1txQsfVBB6yVwGQf';
export const ETHEREUM = '0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed';
export const PAYEE = {
  userName: '陈先生',
  phone: '10000000000',
  idCard: 'TEST0001',
  bank: '建设银行',
  bankAccount: '6217000000112233',
};

/** A site with a sandbox of its own. Its channels send one USDT for 7.00. */
export async function startPayoutSite(options = {}) {
  const [shop, sandbox] = await Promise.all([startSite(options), startSandbox()]);
  const stopSite = shop.stop;
  const read = ({ id }) => shop.admin.get(`/payouts/${id}`);

  /** With `terms` null, payouts stay off. */
  async function addChannel(gateway, terms = {}) {
    const channel = await addSandboxChannel(shop, sandbox, gateway);
    if (terms) {
      const offered = { is_enabled: true, is_offered_to_buyers: true, exchange_rate: '7' };
      await shop.admin.put(`/payout-channels/${channel.id}`, { ...offered, ...terms });
    }

    const { standIn } = channel;
    const destination = gateway === '1bitpay' ? { network: 'BANK', payee: PAYEE } : { network: 'TRC20', address: TRON };
    return {
      ...channel,
      gateway,
      request: (fields = {}) => ({
        channel_id: channel.id,
        amount: '70.00',
        ...destination,
        idempotency_key: randomUUID(),
        ...fields,
      }),
      transfersOf: async ({ reference }) => (await standIn.transfers()).filter((sent) => sent.reference === reference),
      async confirmationOf({ reference }) {
        const asked = (await standIn.deliveries()).find(
          (delivery) => delivery.kind === 'confirmation' && delivery.reference === reference,
        );
        expect(asked).toBeDefined();
        return asked;
      },
    };
  }

  async function casesOf({ reference }) {
    const cases = shop.db.selectFrom('cases').selectAll().where('kind', 'like', 'payout%').orderBy('id');
    return cases.where('subject', '=', reference).where('status', '=', 'open').execute();
  }

  async function signInAs(id) {
    const token = newToken();
    const session = { buyer_id: id, token_hash: hashToken(token), expires_at: daysFromNow(shop.site, 7) };
    await shop.db.insertInto('buyer_sessions').values(session).execute();

    const client = shop.shop(token);
    return {
      id,
      ...client,
      balance: async () => (await shop.admin.get(`/buyers/${id}`)).balance,
      withdraw: (channel, fields?) => client.post('/withdrawals', channel.request(fields)),
    };
  }

  return Object.assign(shop, {
    addChannel,
    casesOf,
    stop: () => sandbox.close().then(stopSite),

    signInAs,

    /** With `balance` null, the wallet has never had money. */
    async addBuyer(balance = '1000.00') {
      const { id } = await shop.admin.post('/buyers', { email: `${randomUUID()}@example.com` });
      if (balance) await topUp(shop, id, balance);
      return signInAs(id);
    },

    async addOperator(role) {
      const account = { username: `op-${randomUUID().slice(0, 8)}`, password: randomUUID() };
      await shop.admin.post('/operators', { ...account, role });
      const { token } = await jsonClient(`${shop.url}/api/v1/admin`).post('/sign-in', account);
      return { ...account, ...jsonClient(`${shop.url}/api/v1/admin`, { Authorization: `Bearer ${token}` }) };
    },

    async topUpThrough(channel, buyer, amount) {
      const started = await buyer.post('/top-ups', attemptOn(channel, { amount }));
      await eventually(() => channel.standIn.pay(started.reference));
      await expect.poll(async () => (await paymentOf(shop, started)).status).toBe('paid');
      return paymentOf(shop, started);
    },

    when: (payout, status, timeout?) =>
      eventually(async () => {
        const current = await read(payout);
        expect(current).toMatchObject({ status });
        return current;
      }, timeout),

    caseWhen: (payout, expected) =>
      eventually(async () => {
        const found = (await casesOf(payout)).find(({ kind }) => kind === expected.kind);
        expect(found).toMatchObject(expected);
        return found;
      }),

    stageOf: ({ reference }, stage) =>
      eventually(async () => {
        expect(await shop.temporal.workflow.getHandle(`payout-${reference}`).query('status')).toMatchObject({ stage });
      }),

    /** Makes a payout's submit that much older, and has its workflow look again. */
    async age({ id }, minutes) {
      const submitted_at = sql`submitted_at - make_interval(mins => ${minutes})`;
      await shop.db.updateTable('payouts').set({ submitted_at }).where('id', '=', id).execute();
      await shop.admin.post(`/payouts/${id}/check`);
    },

    async accountBalance(account) {
      const entries = shop.db.selectFrom('ledger_entries').where('account', '=', account);
      return (await entries.select(sql`sum(amount)`.as('total')).executeTakeFirst()).total;
    },
  });
}
