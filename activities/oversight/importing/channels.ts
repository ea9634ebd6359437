import Big from 'big.js';
import { addChannel, newChannel } from '../../money/payments/channel-setup.js';
import { parseOrRefuse, Refusal } from '../../platform/common/errors.js';
import { both, type Wording } from '../../platform/common/wording.js';
import { writeSettings } from '../../platform/settings/settings.js';
import { insertRows, type NewRow, uniqueNames } from './bulk.js';
import { oldNoticeAddresses } from './late-notices.js';
import type { Move } from './move.js';
import { asText } from './source/cells.js';
import type { Old } from './source/tables.js';

/** Until a shop has made this change, it calls BEpusdt `epusdt`. */
const BEPUSDT_RENAMED = 'migration/payment_provider_bepusdt_rename_v1';

const USUAL_NOTICE_PATH = '/api/v1/payments/callback';
const MAX_NAME_LENGTH = 55;

/** By their old ids. */
export type ImportedChannels = Map<number, { id: number; gateway: string }>;

type Setting = (key: string) => string | undefined;

interface Translation {
  settings: Record<string, unknown>;
  /** The currency that the old shop asked the gateway for, where it said. */
  currency?: string;
  difference?: Wording;
}

/** By `provider_type`, which is also our name for the gateway. */
const GATEWAYS: Record<string, (setting: Setting, old: Old<'payment_channels'>) => Translation> = {
  epay(setting, { channel_type, interaction_mode }) {
    const isRsa = setting('epay_version')?.toLowerCase() === 'v2';
    const keys = isRsa
      ? { version: 'v2', privateKey: setting('private_key'), platformPublicKey: setting('platform_public_key') }
      : { version: 'v1', key: setting('merchant_key') };
    const type = channel_type === 'wechat' ? 'wxpay' : channel_type;
    const mode = interaction_mode === 'qr' ? 'mapi' : 'submit';
    return { settings: { baseUrl: setting('gateway_url'), pid: setting('merchant_id'), ...keys, type, mode } };
  },

  bepusdt(setting) {
    const tradeType = setting('trade_type') ?? 'usdt.trc20';
    const hadChoice = setting('order_mode') === 'cashier' || !setting('trade_type');
    return {
      settings: { baseUrl: setting('gateway_url'), token: setting('auth_token'), tradeType },
      currency: setting('fiat'),
      difference: hadChoice ? both(`buyers pay in ${tradeType} alone`, `买家只能用 ${tradeType} 支付`) : undefined,
    };
  },

  epusdt: (setting) => ({
    settings: {
      baseUrl: setting('gateway_url'),
      edition: 'gmpay',
      pid: setting('pid'),
      token: setting('secret_key'),
      coin: setting('token')?.toUpperCase(),
      network: setting('network')?.toLowerCase(),
    },
    currency: setting('currency'),
    difference: both(
      'the old shop does not say whether its gateway signs with MD5 or HMAC',
      '旧店没有记录该网关使用 MD5 还是 HMAC 签名',
    ),
  }),
};

export async function importChannels(move: Move): Promise<ImportedChannels> {
  const { shop, trx, site, notes } = move;
  const isRenamed = (await shop.setting(BEPUSDT_RENAMED)) !== undefined;
  const uniqueName = uniqueNames((await trx.selectFrom('channels').select('name').execute()).map(({ name }) => name));
  const channels = (await shop.all('payment_channels')).sort((one, other) => other.sort_order - one.sort_order);
  const imported: ImportedChannels = new Map();

  for (const [position, old] of channels.entries()) {
    const setting: Setting = (key) => asText(old.config_json[key]) || undefined;
    const gateway = old.provider_type === 'epusdt' && !isRenamed ? 'bepusdt' : old.provider_type;
    const translation = Object.hasOwn(GATEWAYS, gateway) ? GATEWAYS[gateway]?.(setting, old) : undefined;
    if (!translation) {
      const kind = `${gateway} (${old.channel_type})`;
      notes.add('channel_left', { name: old.name, detail: both(`${kind} is not supported`, `不支持 ${kind}`) });
      continue;
    }

    try {
      const fields = parseOrRefuse(newChannel, {
        name: uniqueName(old.name.trim().slice(0, MAX_NAME_LENGTH) || gateway),
        gateway,
        settings: translation.settings,
        is_enabled: old.is_active,
        fee_percent: old.fee_rate,
        fee_fixed: old.fixed_fee,
        min_amount: new Big(old.min_amount).gt(0) ? old.min_amount : undefined,
        max_amount: new Big(old.max_amount).gt(0) ? old.max_amount : null,
        position,
      });
      const channel = await addChannel(site, fields);
      imported.set(old.id, channel);
      for (const detail of differencesOf(old, translation, channel.currency)) {
        notes.add('channel_changed', { name: channel.name, detail });
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      notes.add('channel_left', { name: old.name, detail: error.wording });
    }
  }
  await limitProducts(move, imported);

  const paths = channels.flatMap(({ config_json }) => URL.parse(asText(config_json.notify_url))?.pathname ?? []);
  await writeSettings(site, oldNoticeAddresses, {
    paths: [...new Set([USUAL_NOTICE_PATH, ...paths])],
    channel_ids: [...imported.values()].map(({ id }) => id),
  });
  return imported;
}

function differencesOf(old: Old<'payment_channels'>, translation: Translation, currency: string): Wording[] {
  const isLimited = [old.payment_roles, old.payment_types].some((list) => list.length === 1) || old.member_levels[0];
  const isOtherCurrency = (translation.currency?.toUpperCase() ?? currency) !== currency;
  return [
    translation.difference,
    isLimited && both('it is now open to every buyer, for orders and top-ups', '现在所有买家都可用它支付订单和充值'),
    isOtherCurrency && both(`it now charges in ${currency}`, `现在以 ${currency} 计价`),
  ].flatMap((difference) => difference || []);
}

async function limitProducts({ shop, trx, notes }: Move, imported: ImportedChannels): Promise<void> {
  const rows: NewRow<'product_channels'>[] = [];
  for (const { id, slug, payment_channel_ids } of await shop.all('products')) {
    const kept = [...new Set(payment_channel_ids)].flatMap((oldId) => imported.get(Number(oldId))?.id ?? []);
    rows.push(...kept.map((channel_id) => ({ product_id: id, channel_id })));
    if (payment_channel_ids.length > 0 && kept.length === 0) notes.add('product_channels', { name: slug });
  }
  await insertRows(trx, 'product_channels', rows);
}
