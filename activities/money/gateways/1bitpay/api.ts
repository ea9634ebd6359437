import { randomInt } from 'node:crypto';
import { stringify } from 'lossless-json';
import { z } from 'zod';
import { rule } from '../../../platform/common/issues.js';
import { exchange } from '../common/exchange.js';
import { ok, readReply, refused, unknown, withCode } from '../common/outcomes.js';
import {
  baseUrl,
  cashierLanguage,
  choice,
  currencyCode,
  identifier,
  orBlank,
  secret,
  titled,
} from '../common/setting-fields.js';
import { remark, word } from '../common/wire-fields.js';
import type { GatewayContext, Outcome } from '../gateway.js';
import { type Fields, sign } from './signature.js';

export const settingsSchema = z.object({
  baseUrl: baseUrl('https://api.1bitpay.io', 'https://sandbox.1bitpay.io'),
  merchantNo: identifier('Merchant number', '商户号'),
  apiKey: secret('API key', 'API Key'),
  apiSecret: secret('API secret', 'API Secret'),
  coin: currencyCode('USDT', 'Coin', '数字货币'),
  fiat: currencyCode('CNY', 'Fiat currency', '法币'),
  language: cashierLanguage,
  sortOrder: choice('Order of signed fields', '签名字段排序', {
    'case-insensitive': ['Ignoring case', '不区分大小写'],
    ascii: ['ASCII', '按 ASCII 码'],
  }),
  keyShard: orBlank(
    z.string().regex(/^[A-Za-z0-9+/=\s]{100,30000}$/),
    rule('must be the .pfx file in Base64', '必须是 .pfx 文件的 Base64 内容'),
  ).meta({
    ...titled('Co-signer key shard (.pfx in Base64)', '私钥分片（.pfx 文件的 Base64）'),
    secret: true,
    multiline: true,
  }),
});
export type Settings = z.output<typeof settingsSchema>;

export const COMMON_HEADERS = ['Nonce', 'TimeStamp', 'MerchantNo', 'SignType', 'Lang', 'ApiKey'] as const;

/** Codes that the vendor's table gives for a request turned away. Its "creation failed" (50038) is not among them. */
function isRefusal(code: number): boolean {
  const within = (first: number, last: number) => code >= first && code <= last;
  return within(400, 406) || within(50_000, 50_017) || within(150_017, 150_036) || [410, 429, 50_042].includes(code);
}

const envelope = z.object({ code: word, message: remark, data: z.unknown().optional() });

export class Api {
  constructor(
    readonly settings: Settings,
    readonly context: GatewayContext,
  ) {}

  async call(path: string, fields: Fields): Promise<Outcome<unknown>> {
    const { baseUrl: base, merchantNo, language, apiKey, apiSecret, sortOrder } = this.settings;
    const common: Record<(typeof COMMON_HEADERS)[number], string> = {
      Nonce: String(randomInt(100_000, 1_000_000)),
      TimeStamp: String(this.context.now().getTime()),
      MerchantNo: merchantNo,
      SignType: '1',
      Lang: language,
      ApiKey: apiKey,
    };
    const headers = { ...common, Sign: sign({ ...common, ...fields }, apiSecret, sortOrder) };

    const reply = await exchange(this.context, base + path, { body: stringify(fields), headers });
    const read = reply.kind === 'ok' ? readReply(envelope, reply.value.json) : reply;
    if (read.kind !== 'ok') return read;
    const { code, message, data } = read.value;
    if (code === '200') return ok(data);
    return (isRefusal(Number(code)) ? refused : unknown)(withCode(code, message));
  }
}
