import { Alert, Anchor, Radio, Stack } from '@mantine/core';
import { keepPreviousData } from '@tanstack/react-query';
import { useState } from 'react';
import { Link } from 'wouter';
import { formatMoney } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { isAmount, isLess } from '../amounts.js';
import { api, type Reply, useSite } from '../api.js';
import { type Identity, IdentityFields } from '../forms/identity-fields.js';
import { Choice } from '../parts/choice.js';
import { Price } from '../parts/facts.js';

type Channel = Reply<'GET /payment-channels'>['items'][number];

export interface ThroughChannel {
  channel_id: number;
  payer?: Identity;
  mobile: boolean;
}

export type Way = 'wallet' | ThroughChannel;

interface Wallet {
  balance: string;
  /** What it would be charged. */
  needed: string;
  mayTopUp: boolean;
}

/** Lets the buyer choose how to pay `amount`. `way` is undefined while there is no way that would work. */
export function useWayToPay(amount: string, wallet?: Wallet) {
  const currency = useSite()?.currency;
  const [chosen, setChosen] = useState('');
  const [payer, setPayer] = useState<Identity>({});
  const channels = api.useRead(
    'GET /payment-channels',
    { query: { amount: isAmount(amount) ? amount : undefined } },
    { placeholderData: keepPreviousData },
  );

  const walletCovers = wallet && !isLess(wallet.balance, wallet.needed);
  const open = channels.data?.items.filter(({ is_available }) => is_available) ?? [];
  const usable = [...(walletCovers ? ['wallet'] : []), ...open.map(({ id }) => String(id))];
  const value = usable.includes(chosen) ? chosen : usable[0];
  const channel = open.find(({ id }) => String(id) === value);

  const through: ThroughChannel | undefined = channel && {
    channel_id: channel.id,
    payer: channel.payer_fields ? payer : undefined,
    mobile: matchMedia('(pointer: coarse)').matches,
  };
  const way: Way | undefined = value === 'wallet' ? value : through;

  const chooser = (
    <Radio.Group label={t('Pay with', '支付方式')} value={value ?? null} onChange={setChosen}>
      <Stack gap="xs" mt={4}>
        {wallet && <WalletChoice wallet={wallet} covers={walletCovers} />}
        <Loaded query={channels}>
          {({ items }) =>
            items.length > 0 || wallet ? (
              items.map((one) => <ChannelChoice key={one.id} channel={one} currency={currency} />)
            ) : (
              <Alert color="orange">{t('The shop takes no online payments just now.', '本店暂未开通在线支付。')}</Alert>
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
  const balance = formatMoney(wallet.balance);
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
  return (
    <Choice
      value={String(channel.id)}
      label={channel.name}
      note={noteOn(channel, currency)}
      disabled={!channel.is_available}
      aside={channel.asked && <Price amount={channel.asked} currency={channel.currency} size="sm" />}
    />
  );
}

function noteOn({ is_available, min_amount, max_amount, fee }: Channel, currency?: string): string | undefined {
  if (!is_available) {
    const least = formatMoney(min_amount, currency);
    if (!max_amount) return t(`Takes ${least} or more`, `${least} 起付`);
    const range = `${formatMoney(min_amount)} – ${formatMoney(max_amount, currency)}`;
    return t(`Takes ${range}`, `限额 ${range}`);
  }
  if (!Number(fee)) return undefined;
  return t(`Includes a fee of ${formatMoney(fee, currency)}`, `含手续费 ${formatMoney(fee, currency)}`);
}
