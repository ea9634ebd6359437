import type { KeyObject } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { badRequest } from '../../../platform/common/errors.js';
import { randomHex } from '../../../platform/common/ids.js';
import { rule } from '../../../platform/common/issues.js';
import { unixSeconds } from '../../../platform/common/time.js';
import { both, type Wording } from '../../../platform/common/wording.js';
import { exchange, headerOf, type JsonReply } from '../common/exchange.js';
import { ok, readReply, refused, unknown, withCode } from '../common/outcomes.js';
import { readKey, rsaKey } from '../common/rsa.js';
import { baseUrl, choice, currencyCode, identifier, titled } from '../common/setting-fields.js';
import { remark } from '../common/wire-fields.js';
import type { GatewayContext, Outcome } from '../gateway.js';
import { isSigned, signBytes, signedBytes } from './crypto.js';

export const CLOCK_TOLERANCE_SECONDS = 300;
export const UNSIGNED_REPLY = both('the reply is not signed with the platform key', '响应没有通过平台公钥验签');

export const listed = (text: string) => text.split(',').flatMap((item) => item.trim() || []);

const statuses = z.string().trim().max(200).default('');

export const settingsSchema = z
  .object({
    baseUrl: baseUrl('https://api.sparkpay.top'),
    merchantNo: identifier('Merchant number', '商户号'),
    appId: identifier('Application ID', '应用 ID'),
    privateKey: rsaKey('private').meta({
      ...titled('Merchant private key', '商户私钥'),
      secret: true,
      multiline: true,
    }),
    platformPublicKey: rsaKey('public').meta({ ...titled('Platform public key', '平台公钥'), multiline: true }),
    edition: choice('Edition', '版本', { standard: ['Standard', '标准版'], pro: ['Pro', 'Pro 版'] }),
    currency: currencyCode('USDT', 'Currency (USD or HKD for Pro)', '计价币种（Pro 版为 USD 或 HKD）'),
    networks: z
      .string()
      .regex(
        /^(\d+(,\d+)*)?$/,
        rule('must be network numbers with commas between, such as 2,4', '必须是用逗号分隔的网络编号，例如 2,4'),
      )
      .default('')
      .meta(titled('Networks (blank for all)', '收款网络（留空为全部）')),
    paidStatus: statuses.meta(titled('Statuses that mean paid', '表示已支付的状态')),
    waitingStatus: statuses.meta(titled('Statuses that mean not paid yet', '表示待支付的状态')),
  })
  .refine(({ edition, currency }) => edition !== 'pro' || ['USD', 'HKD'].includes(currency), {
    path: ['currency'],
    error: rule('must be USD or HKD for the Pro edition', 'Pro 版必须是 USD 或 HKD'),
  })
  .refine(
    ({ paidStatus, waitingStatus }) =>
      !listed(paidStatus).some((status) => ['CLOSED', ...listed(waitingStatus)].includes(status)),
    {
      path: ['paidStatus'],
      error: rule('must not name CLOSED, or a status that means not paid yet', '不能包含 CLOSED 或表示待支付的状态'),
    },
  );
export type Settings = z.output<typeof settingsSchema>;

/** A client lasts for one call, so the memory of nonces belongs to the process. Old ones fail the time check. */
const seenNonces = new LRUCache<string, true>({ max: 20_000 });

const envelope = z.object({ code: remark, message: remark, data: z.unknown().optional() });

export class Api {
  readonly privateKey: KeyObject;
  readonly platformKey: KeyObject;

  constructor(
    readonly settings: Settings,
    readonly context: GatewayContext,
  ) {
    const privateKey = readKey(settings.privateKey, 'private');
    const platformKey = readKey(settings.platformPublicKey, 'public');
    if (!privateKey || !platformKey) throw badRequest(both('the RSA keys cannot be read', '无法读取 RSA 密钥'));
    this.privateKey = privateKey;
    this.platformKey = platformKey;
  }

  get payPath(): string {
    return this.settings.edition === 'pro' ? '/v4/pro/pay' : '/v4/pay';
  }

  /** The success code is not documented, so success is HTTP 200 with no code from the error table. */
  async call(path: string, fields?: object): Promise<Outcome<unknown>> {
    const body = fields && JSON.stringify(fields);
    const timestamp = String(unixSeconds(this.context.now()));
    const nonce = randomHex(16);
    const headers = {
      'Sparkpay-App-Id': this.settings.appId,
      'Sparkpay-Nonce': nonce,
      'Sparkpay-Timestamp': timestamp,
      'Sparkpay-Signature': signBytes(signedBytes(timestamp, nonce, body ?? ''), this.privateKey),
    };
    const reply = await exchange(this.context, this.settings.baseUrl + path, { body, headers });
    if (reply.kind !== 'ok') return reply;

    // A platform that does not know the application cannot sign for it, so a refusal may be unsigned.
    const { status, headers: replyHeaders, json } = reply.value;
    const isUnsignedRefusal = status >= 400 && !headerOf(replyHeaders, 'Sparkpay-Signature');
    const distrust = isUnsignedRefusal ? undefined : this.#whyDistrusted(reply.value);
    if (distrust) return unknown(distrust);

    const read = readReply(envelope, json);
    if (read.kind !== 'ok') return read;
    const { code, message, data } = read.value;
    if (status >= 400 || /^4\d{4}$/.test(code)) return refused(withCode(code || status, message));
    return status === 200
      ? ok(data)
      : unknown(both(`the server answered HTTP ${status}`, `网关返回了状态码 ${status}`));
  }

  #whyDistrusted({ headers, body }: JsonReply): Wording | undefined {
    const timestamp = headerOf(headers, 'Sparkpay-Timestamp');
    const nonce = headerOf(headers, 'Sparkpay-Nonce');
    const signature = headerOf(headers, 'Sparkpay-Signature');
    if (!nonce || !isSigned(signedBytes(timestamp, nonce, body), signature, this.platformKey)) return UNSIGNED_REPLY;

    const age = Math.abs(unixSeconds(this.context.now()) - Number(timestamp));
    if (!(age <= CLOCK_TOLERANCE_SECONDS))
      return both("the reply's timestamp is more than five minutes from our clock", '响应的时间戳与本机相差超过五分钟');

    const key = `${this.settings.appId} ${nonce}`;
    if (seenNonces.has(key)) return both("the reply's nonce was used before", '响应的随机数此前已经用过');
    seenNonces.set(key, true);
    return undefined;
  }
}
