import { z } from 'zod';
import { unixSeconds } from '../../../platform/common/time.js';
import { both } from '../../../platform/common/wording.js';
import { exchange } from '../common/exchange.js';
import { ok, orMissing, readReply, readValue, refused } from '../common/outcomes.js';
import { baseUrl, choice, identifier, secret, titled } from '../common/setting-fields.js';
import { amount, maybe, remark, word } from '../common/wire-fields.js';
import type { GatewayContext, Outcome } from '../gateway.js';
import { COIN } from './messages.js';
import { type Fields, sign, signedEntries } from './signature.js';

export const settingsSchema = z.object({
  baseUrl: baseUrl(),
  merchantId: identifier('Merchant ID', '商户号'),
  privateKey: secret('Private key', '商户密钥'),
  cashier: choice('Cashier mode', '收银台模式', {
    hosted: ["TetherU's own page", '跳转到网关收银台'],
    address: ['An address on our page', '在本站显示收款地址'],
  }),
  testNetwork: z.boolean().default(false).meta(titled('Use the test network', '使用测试网络')),
  doubleConfirmation: z.boolean().default(true).meta(titled('Confirm each payout twice', '代付二次确认')),
});
export type Settings = z.output<typeof settingsSchema>;

/** Create answers with `status` and `message`, the other calls with `code` and `msg`. */
const envelope = z
  .object({ status: maybe(word), code: maybe(word), message: remark, msg: remark, data: z.unknown().optional() })
  .transform(({ status, code, message, msg, data }) => ({ code: code ?? status, message: msg || message, data }));

export class Api {
  constructor(
    readonly settings: Settings,
    readonly context: GatewayContext,
  ) {}

  /** The fields that a new payment and a new payout share. */
  newOrder(reference: string, webhookUrl: string): Fields {
    return {
      network: this.settings.testNetwork ? '2' : '1',
      orderid: reference,
      create_time: String(unixSeconds(this.context.now())),
      notifyurl: webhookUrl,
    };
  }

  async post(path: string, given: Fields) {
    const fields = { merchantid: this.settings.merchantId, ...given };
    const form = new URLSearchParams([...signedEntries(fields), ['sign', sign(fields, this.settings.privateKey)]]);
    const reply = await exchange(this.context, this.settings.baseUrl + path, {
      body: form.toString(),
      headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
    });
    return reply.kind === 'ok' ? readReply(envelope, reply.value.json) : reply;
  }

  /** For every call but the payout, where `code` decides nothing. */
  async call(path: string, fields: Fields): Promise<Outcome<unknown>> {
    const reply = await this.post(path, fields);
    if (reply.kind !== 'ok') return reply;

    const { code, message, data } = reply.value;
    if (code === '0') return refused(message || both('no reason was given', '网关没有说明原因'));
    return code === '1' ? ok(data) : readReply(z.object({ code: z.literal('1') }), { code });
  }

  async query<Report>(type: 'payment' | 'payout', reference: string, schema: z.ZodType<Report>) {
    return orMissing(readValue(schema, await this.call('/query.html', { orderid: reference, query_type: type })));
  }

  async balance() {
    const reply = await this.call('/balance.html', { timestamp: String(unixSeconds(this.context.now())) });
    return readValue(
      z.object({ balance: amount }).transform(({ balance }) => ({ amount: balance, currency: COIN })),
      reply,
    );
  }
}
