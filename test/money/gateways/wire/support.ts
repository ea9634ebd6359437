import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { gatewayNamed } from '../../../../activities/money/gateways/index.js';
import { newNumber } from '../../../../activities/platform/common/ids.js';
import { HttpClient } from '../../../../activities/platform/http/client.js';
import { GATEWAY_NAMES, startSandbox } from '../../../../sandbox/index.js';
import { listen } from '../../../support/http.js';

export const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`../../../fixtures/gateways/${name}.json`, import.meta.url), 'utf8'));

export const TRON_ADDRESS = 'TFpS9NJ4Djm29RTmax3VonXL8HumgrC4zw';
export const PAYER = { userName: '陈先生', phone: '10000000000', idCard: 'TEST0001' };
export const PAYEE = { ...PAYER, bank: '建设银行', bankAccount: '6217 0000 0000 0000' };

export function okValue(outcome) {
  expect(outcome).toMatchObject({ kind: 'ok' });
  return outcome.value;
}

export const paymentOrder = (changes = {}) => ({
  reference: newNumber('PA', new Date()),
  amount: '10.50',
  description: '会员 café + 🎁 & "more"',
  webhookUrl: 'http://127.0.0.1:1/hook',
  returnUrl: 'http://127.0.0.1:1/back',
  createdAt: new Date(),
  expiresAt: new Date(Date.now() + 1_800_000),
  payer: PAYER,
  ...changes,
});

export const payoutOrder = (changes = {}) => ({
  reference: newNumber('PO', new Date()),
  amount: '10.50',
  network: 'TRC20',
  address: TRON_ADDRESS,
  payee: PAYEE,
  webhookUrl: 'http://127.0.0.1:1/hook',
  returnUrl: 'http://127.0.0.1:1/back',
  ...changes,
});

/** A client that reaches no network: `answer(request)` gives each reply's body, or `{ status, headers, body }`. */
export function scripted(name, settings, answer = (_request) => '', now = () => new Date(), currency = 'CNY') {
  const requests = [];
  async function send(request) {
    requests.push(request);
    const reply = answer(request);
    const { status = 200, headers = {}, body } = typeof reply === 'string' ? { body: reply } : reply;
    return { kind: 'reply', status, headers, body: Buffer.from(body) };
  }
  const client = gatewayNamed(name).connect(
    { baseUrl: 'http://127.0.0.1:1', ...settings },
    { http: { send }, now, currency },
  );
  return { client, requests };
}

export function readWebhook(client, body, { headers = {}, path = '/hook', query = '' } = {}) {
  const verified = client.verifyWebhook({ path, query, headers, body: Buffer.from(body) });
  return verified.ok ? client.translateWebhook(verified.payload) : verified;
}

/** One sandbox for a test file. `channel(name)` is an adapter joined to its stand-in, with a webhook receiver. */
export function useSandbox() {
  const http = new HttpClient([]);
  const receivers = new Map();
  const bench = { sandbox: undefined, server: undefined, http, channel };

  beforeAll(async () => {
    bench.sandbox = await startSandbox();
    bench.server = await listen((request) => receivers.get(request.url.split(/[/?]/)[1])(request));
  });
  afterEach(() => Promise.all(GATEWAY_NAMES.map((name) => bench.sandbox.gateway(name).behave())));
  afterAll(() => Promise.all([bench.sandbox.close(), bench.server.close(), http.close()]));

  async function channel(name, changes = {}, { merchant = 'default', timeoutMs = 60_000 } = {}) {
    const [gateway, standIn] = [gatewayNamed(name), bench.sandbox.gateway(name)];
    const settings = { ...(await standIn.merchant(merchant)).settings, ...changes };
    const client = gateway.connect(settings, { http, now: () => new Date(), timeoutMs });
    const webhookUrl = `${bench.server.url}/${receivers.size}`;
    const [notices, webhooks] = [[], []];

    receivers.set(String(receivers.size), ({ url, headers, raw }) => {
      const [path, query] = url.split('?');
      const notice = readWebhook(client, raw, { headers, path, query });
      notices.push(notice);
      webhooks.push({ path, query, headers, body: raw });
      return notice.ok === false ? gateway.refusal : gateway.acknowledgement;
    });
    await standIn.setWebhookUrl(webhookUrl, merchant);

    const order = (more = {}) => paymentOrder({ webhookUrl, ...more });
    async function create(more = {}) {
      const asked = order(more);
      const checkout = okValue(await client.createPayment(asked));
      const lookup = { ...asked, gatewayId: checkout.gatewayId };
      return { ...lookup, checkout, query: async () => okValue(await client.queryPayment(lookup)) };
    }
    const payout = (more = {}) => payoutOrder({ webhookUrl, network: client.payouts.networks[0], ...more });
    const transfersOf = async (reference) =>
      (await standIn.transfers()).filter((transfer) => transfer.reference === reference);
    return { gateway, standIn, settings, client, notices, webhooks, order, create, payout, transfersOf };
  }
  return bench;
}
