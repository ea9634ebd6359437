import { Alert, Anchor, Checkbox, Group, Radio, Stack } from '@mantine/core';
import { IconBrandAlipay, IconBrandQq, IconBrandWechat, IconCoin, IconCreditCard } from '@tabler/icons-react';
import { keepPreviousData } from '@tanstack/react-query';
import { useState } from 'react';
import { Link } from 'wouter';
import { formatPrice } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { centsOf, fromCents, isAmount, isLess } from '../amounts.js';
import { api, type Reply, useSite } from '../api.js';
import { type Identity, IdentityFields } from '../forms/identity-fields.js';
import { Choice } from '../parts/choice.js';
import { Price } from '../parts/facts.js';
import { isPhone, paysWith } from './payment.js';

type Channel = Reply<'GET /payment-channels'>['items'][number];

export interface ThroughChannel {
  channel_id: number;
  payer?: Identity;
  mobile: boolean;
  use_wallet?: boolean;
}

export type Way = 'wallet' | ThroughChannel;

interface Wallet {
  balance: string;
  /** What it would be charged. */
  needed: string;
  mayTopUp: boolean;
  /** What of a member's balance could pay a part. The default is all of it. */
  spare?: string;
}

const ICONS = {
  alipay: <IconBrandAlipay color="#1677ff" />,
  wechat: <IconBrandWechat color="#07c160" />,
  qq: <IconBrandQq color="#12b7f5" />,
  coin: <IconCoin color="#26a17b" />,
  other: <IconCreditCard color="gray" />,
};

/** Lets the buyer choose how to pay `amount`. `way` is undefined while there is no way that would work. */
export function useWayToPay(amount: string, wallet?: Wallet, productIds: number[] = []) {
  const currency = useSite()?.currency;
  const [chosen, setChosen] = useState('');
  const [payer, setPayer] = useState<Identity>({});
  const [wantsPart, setWantsPart] = useState(false);

  const walletCovers = wallet && !isLess(wallet.balance, wallet.needed);
  const spare = wallet?.mayTopUp && !walletCovers ? (wallet.spare ?? wallet.balance) : '0';
  const mayPayPart = isAmount(spare) && isAmount(amount) && isLess(spare, amount);
  const paysPart = mayPayPart && wantsPart;
  const rest = paysPart ? fromCents(centsOf(amount) - centsOf(spare)) : amount;

  const channels = api.useRead(
    'GET /payment-channels',
    { query: { amount: isAmount(rest) ? rest : undefined, product_ids: productIds.join(',') || undefined } },
    { placeholderData: keepPreviousData },
  );

  const open = channels.data?.items.filter(({ is_available }) => is_available) ?? [];
  const usable = [...(walletCovers ? ['wallet'] : []), ...open.map(({ id }) => String(id))];
  const value = usable.includes(chosen) ? chosen : usable[0];
  const channel = open.find(({ id }) => String(id) === value);

  const through: ThroughChannel | undefined = channel && {
    channel_id: channel.id,
    payer: channel.payer_fields ? payer : undefined,
    mobile: isPhone(),
    use_wallet: paysPart || undefined,
  };
  const way: Way | undefined = value === 'wallet' ? value : through;

  const chooser = (
    <Radio.Group label={t('Pay with', '支付方式')} value={value ?? null} onChange={setChosen}>
      <Stack gap="xs" mt={4}>
        {wallet && <WalletChoice wallet={wallet} covers={walletCovers} />}
        {mayPayPart && open.length + Number(wantsPart) > 0 && (
          <Checkbox
            my={4}
            label={t(
              `Use ${formatPrice(spare, currency)} from my wallet, and pay the rest below`,
              `先用余额抵扣 ${formatPrice(spare, currency)}，其余用下面的方式支付`,
            )}
            checked={wantsPart}
            onChange={({ target }) => setWantsPart(target.checked)}
          />
        )}
        <Loaded query={channels}>
          {({ items }) =>
            items.length > 0 || walletCovers ? (
              items.map((one) => <ChannelChoice key={one.id} channel={one} currency={currency} />)
            ) : (
              <Alert color="orange">
                {productIds.length > 1
                  ? t(
                      'No online payment is open for these goods together. Try buying them one at a time.',
                      '这些商品没有可以共用的在线支付方式，请尝试分开购买。',
                    )
                  : t('The shop takes no online payments just now.', '本店暂未开通在线支付。')}
              </Alert>
            )
          }
        </Loaded>
        <IdentityFields schema={channel?.payer_fields} value={payer} onChange={setPayer} />
      </Stack>
    </Radio.Group>
  );
  return { way, chooser };
}

function WalletChoice({ wallet, covers }: { wallet: Wallet; covers?: boolean }) {
  const balance = formatPrice(wallet.balance, useSite()?.currency);
  return (
    <Choice
      value="wallet"
      label={t('Wallet', '钱包余额')}
      note={
        covers ? t(`Balance ${balance}`, `可用 ${balance}`) : t(`Only ${balance} left`, `余额不足，仅有 ${balance}`)
      }
      disabled={!covers}
      aside={
        !covers &&
        wallet.mayTopUp && (
          <Anchor component={Link} href="/account/top-up" size="sm" fw={600}>
            {t('Top up', '去充值')}
          </Anchor>
        )
      }
    />
  );
}

function ChannelChoice({ channel, currency }: { channel: Channel; currency?: string }) {
  const label = paysWith(channel);
  // The owner's name for it tells two channels of one kind apart.
  const notes = [!Object.values(channel.pays_with).includes(channel.name) && channel.name, noteOn(channel, currency)];
  return (
    <Choice
      value={String(channel.id)}
      label={label}
      note={notes.filter(Boolean).join(' · ')}
      disabled={!channel.is_available}
      aside={
        <Group gap="xs" wrap="nowrap">
          {channel.asked && <Price amount={channel.asked} currency={channel.currency} size="sm" />}
          {ICONS[channel.method]}
        </Group>
      }
    />
  );
}

function noteOn({ is_available, min_amount, max_amount, fee }: Channel, currency?: string): string | undefined {
  if (!is_available) {
    const least = formatPrice(min_amount, currency);
    if (!max_amount) return t(`Takes ${least} or more`, `${least} 起付`);
    const range = `${formatPrice(min_amount, currency)} – ${formatPrice(max_amount, currency)}`;
    return t(`Takes ${range}`, `限额 ${range}`);
  }
  if (!Number(fee)) return undefined;
  return t(`Includes a fee of ${formatPrice(fee, currency)}`, `含手续费 ${formatPrice(fee, currency)}`);
}
