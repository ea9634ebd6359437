import { z } from 'zod';
import { rule } from '../../../platform/common/issues.js';
import { unixSeconds } from '../../../platform/common/time.js';
import { both } from '../../../platform/common/wording.js';
import { exchange } from '../common/exchange.js';
import { missing, ok, orMissing, readReply, readValue, refused, unknown, withCode } from '../common/outcomes.js';
import { baseUrl, currencyCode, identifier, orBlank, secret, titled, webAddress } from '../common/setting-fields.js';
import { remark, word } from '../common/wire-fields.js';
import type { GatewayContext, Lookup, Outcome, PayoutNetwork } from '../gateway.js';
import { type Coin, chainList, coinList } from './messages.js';
import { sign } from './signature.js';

const PREFIX = '/api/mer';
const chainId = z.int().min(0).max(2_147_483_647);

export const settingsSchema = z.object({
  baseUrl: baseUrl('https://api.payprotocol.network/api/mer', 'https://api-sandbox.payprotocol.network/api/mer'),
  apiKey: identifier('API key', 'API Key'),
  apiSecret: secret('API secret', 'API Secret'),
  chainId: chainId.meta(titled("Chain for payments (the vendor's own id)", '收款链 ID（平台内部编号）')),
  coin: currencyCode('USDT', 'Coin', '币种'),
  fiat: orBlank(
    z.string().regex(/^[A-Z]{3}$/),
    rule('must be a currency code such as USD', '必须是币种代码，例如 USD'),
  ).meta(titled('Price in this fiat currency (blank for the coin)', '法币计价（留空则按币种计价）')),
  tronChainId: chainId
    .default(0)
    .meta(titled('Chain id for TRC20 payouts (0 for none)', 'TRC20 代付链 ID（0 为不启用）')),
  ethereumChainId: chainId
    .default(0)
    .meta(titled('Chain id for ERC20 payouts (0 for none)', 'ERC20 代付链 ID（0 为不启用）')),
  cashierUrl: orBlank(webAddress, rule('must be an http or https URL', '必须是 http 或 https 地址')).meta(
    titled('Payment page URL (blank to follow the base URL)', '支付页地址（留空则按接口地址推断）'),
  ),
});
export type Settings = z.output<typeof settingsSchema>;

export function payoutChains({ tronChainId, ethereumChainId }: Settings) {
  const chains: { network: PayoutNetwork; chainId: number; name: RegExp }[] = [
    { network: 'TRC20', chainId: tronChainId, name: /tron|trc|trx|nile|shasta|波场/i },
    { network: 'ERC20', chainId: ethereumChainId, name: /eth|erc|sepolia|以太/i },
  ];
  return chains.filter((chain) => chain.chainId > 0);
}

export const networkOfChain = (settings: Settings, id: string | number) =>
  payoutChains(settings).find((chain) => chain.chainId === Number(id))?.network;

const envelope = z.object({ code: word, msg: remark, data: z.unknown().optional() });

export class Api {
  constructor(
    readonly settings: Settings,
    readonly context: GatewayContext,
  ) {}

  /** A POST if there are fields. The base URL may be given with or without `/api/mer`. */
  async call(path: string, fields?: object): Promise<Outcome<unknown>> {
    const { baseUrl: base, apiKey, apiSecret } = this.settings;
    const url = new URL((base.endsWith(PREFIX) ? base : base + PREFIX) + path);
    const body = fields && JSON.stringify(fields);
    const timestamp = String(unixSeconds(this.context.now()));
    const signed = { timestamp, method: body ? 'POST' : 'GET', path: url.pathname + url.search, body: body ?? '' };
    const headers = { 'X-PAY-KEY': apiKey, 'X-PAY-TIMESTAMP': timestamp, 'X-PAY-SIGN': sign(signed, apiSecret) };

    const reply = await exchange(this.context, url.href, { body, headers });
    const read = reply.kind === 'ok' ? readReply(envelope, reply.value.json) : reply;
    if (read.kind !== 'ok') return read;
    const { code, msg, data } = read.value;
    return code === '200' ? ok(data) : refused(withCode(code, msg));
  }

  async detail<Value>(path: string, query: Record<string, string>, schema: z.ZodType<Value>): Promise<Lookup<Value>> {
    const reply = await this.call(`${path}?${new URLSearchParams(query)}`);
    if (reply.kind === 'ok' && (reply.value ?? null) === null)
      return missing(both('the reply holds no order', '响应中没有订单'));
    return orMissing(readValue(schema, reply));
  }

  async chains() {
    return readValue(chainList, await this.call('/conf/list/chain'));
  }

  /** Ids and decimals differ between chains and between the vendor's environments, so they are always asked for. */
  async coin(chain: string | number, by: 'symbol' | 'currencyId', value: string): Promise<Outcome<Coin>> {
    const list = readValue(coinList, await this.call(`/conf/list/currency?chainId=${chain}`));
    if (list.kind !== 'ok') return list;

    const [coin, ...others] = list.value.filter(
      (item) => item[by] === value && (item.chainId ?? `${chain}`) === `${chain}`,
    );
    if (coin && others.length === 0) return ok(coin);
    const symbols = list.value.map((item) => item.symbol).join(', ');
    return unknown(
      both(
        `chain ${chain} lists ${coin ? 'more than one' : 'no'} currency ${value} (it has: ${symbols})`,
        `链 ${chain} 上${coin ? '有多个' : '没有'}币种 ${value}（现有：${symbols}）`,
      ),
    );
  }
}
