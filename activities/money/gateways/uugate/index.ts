import Big from 'big.js';
import { z } from 'zod';
import { sameSecret } from '../../../platform/common/ids.js';
import { rule } from '../../../platform/common/issues.js';
import { isStorable, parseExactJson } from '../../../platform/common/json.js';
import { unixSeconds } from '../../../platform/common/time.js';
import { defineGateway } from '../common/define.js';
import { exchange, findingsOf } from '../common/exchange.js';
import {
  missing,
  NOT_SIGNED,
  OTHER_MERCHANT,
  ok,
  plainText,
  readNotice,
  readReply,
  readValue,
  reasonOf,
  refused,
  SIGNED_NON_JSON,
  unknown,
  WRONG_SIGNATURE,
  withCode,
} from '../common/outcomes.js';
import { baseUrl, cashierLanguage, identifier, secret, titled } from '../common/setting-fields.js';
import { digits, inCoins, remark, word } from '../common/wire-fields.js';
import type { GatewayClient, GatewayContext, Lookup, Outcome } from '../gateway.js';
import { balance, COIN, created, notice, queriedPayment, queriedPayout, submittedPayout } from './messages.js';
import { sign } from './signature.js';

const settingsSchema = z.object({
  baseUrl: baseUrl('https://open.uugate.com'),
  uid: identifier('Merchant UID', '商户 UID'),
  key: secret('Secret key', '商户密钥'),
  language: cashierLanguage,
  fromAddress: z
    .string()
    .trim()
    .regex(/^(AUTO|T[1-9A-HJ-NP-Za-km-z]{33})$/, rule('must be AUTO or a Tron address', '必须是 AUTO 或波场地址'))
    .default('AUTO')
    .meta(titled('Address that payouts leave from', '付款地址')),
});
type Settings = z.output<typeof settingsSchema>;

const CODES = { success: '0', forbidden: '403', notFound: '404', other: '-1' };
const LIFETIME_SECONDS = { min: 300, max: 86_400 };

export const uugate = defineGateway({
  name: 'uugate',
  title: 'UUGate',
  settings: settingsSchema,
  capabilities: {
    queryPayment: true,
    balance: true,
    payouts: true,
    queryPayout: true,
    signedWebhooks: true,
    reportsAmountReceived: true,
  },
  acknowledgement: plainText(200, 'success'),
  refusal: plainText(400, 'fail'),
  connect,
});

function connect(settings: Settings, context: GatewayContext): GatewayClient {
  /** Results sit beside `code`, not under `data`. Only the codes in `refusals` count as a definite no. */
  async function call(name: string, fields: object, refusals = Object.values(CODES)): Promise<Outcome<unknown>> {
    const signed = { uid: settings.uid, timestamp: String(unixSeconds(context.now())), data: JSON.stringify(fields) };
    const body = JSON.stringify({ ...signed, sign: sign(signed, settings.key), Lang: settings.language });
    const reply = await exchange(context, `${settings.baseUrl}/Open.Customer/${name}`, { body });
    if (reply.kind !== 'ok') return reply;
    const envelope = readReply(z.object({ code: word, msg: remark }), reply.value.json);
    if (envelope.kind !== 'ok') return envelope;

    const { code, msg } = envelope.value;
    if (code === CODES.success) return ok(reply.value.json);
    return (refusals.includes(code) ? refused : unknown)(withCode(code, msg));
  }

  async function query<Report>(name: string, reference: string, schema: z.ZodType<Report>): Promise<Lookup<Report>> {
    const reply = await call(name, { CustomerOrderNo: reference });
    const isMissing = reply.kind === 'refused' && reply.reason.startsWith(`code ${CODES.notFound}:`);
    return isMissing ? missing(reasonOf(reply)) : readValue(schema, reply);
  }

  const readBalance = async () => readValue(balance, await call('GetAdvanceAccountBalance', {}));

  return {
    currency: COIN,
    method: inCoins(COIN, 'TRC20'),
    test: async () => findingsOf(await readBalance()),
    balance: readBalance,

    async createPayment(order) {
      const now = context.now();
      const wanted = unixSeconds(order.expiresAt) - unixSeconds(now);
      const lifetime = Math.min(Math.max(wanted, LIFETIME_SECONDS.min), LIFETIME_SECONDS.max);
      const called = await call('CreateReceiveOrder', {
        Amount: new Big(order.amount).toFixed(4),
        Blockchain: 'TRC20',
        CustomerOrderNo: order.reference,
        EffectiveDuration: lifetime,
        JumpURL: order.returnUrl,
      });
      const reply = readValue(created, called);
      if (reply.kind !== 'ok') return reply;

      const { CheckOutUrl: url, ReceiveAddress: address } = reply.value;
      const expiresAt = new Date(now.getTime() + lifetime * 1000);
      return ok({
        pay: { amount: order.amount, currency: COIN },
        url,
        address,
        qrText: address,
        network: 'TRC20',
        expiresAt,
      });
    },
    queryPayment: ({ reference }) => query('GetReceiveOrderStatus', reference, queriedPayment),

    verifyWebhook: ({ body }) => verifyWebhook(settings, body),
    translateWebhook: (payload) => readNotice(notice, parseExactJson(payload)),

    payouts: {
      currency: COIN,
      networks: ['TRC20'],
      async submit(order) {
        const fields = {
          Amount: new Big(order.amount).toFixed(4),
          Blockchain: 'TRC20',
          CustomerOrderNo: order.reference,
          FromAddress: settings.fromAddress,
          ToAddress: order.address,
        };
        // "Other errors" could be a fault after the order was made.
        return readValue(submittedPayout, await call('CreatePaymentOrder', fields, [CODES.forbidden]));
      },
      query: ({ reference }) => query('GetPaymentOrderStatus', reference, queriedPayout),
    },
  };
}

const callback = z.object({ uid: word, timestamp: digits, sign: word, data: z.string().refine(isStorable) });

function verifyWebhook(settings: Settings, body: Buffer) {
  const envelope = callback.safeParse(parseExactJson(body)).data;
  if (!envelope) return NOT_SIGNED;
  if (envelope.uid !== settings.uid) return OTHER_MERCHANT;
  if (!sameSecret(envelope.sign.toLowerCase(), sign(envelope, settings.key))) {
    return WRONG_SIGNATURE;
  }
  if (parseExactJson(envelope.data) === undefined) return SIGNED_NON_JSON;
  return { ok: true, payload: envelope.data } as const;
}
