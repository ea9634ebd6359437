import { Group } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Fee, OnOff, Rate } from '../kit/cells.js';
import { Page } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { useSession } from '../kit/session.js';
import { Tag } from '../kit/status.js';
import { To } from '../kit/values.js';
import { AddChannelButton } from './channel-form.js';
import { type Channel, useGateways } from './gateways.js';

export function ChannelTags({ channel }: { channel: Channel }) {
  return (
    <Group gap={4} display="inline-flex">
      <OnOff isOn={channel.is_enabled} />
      {channel.is_sandbox && <Tag tone="waiting">{t('Sandbox', '沙盒')}</Tag>}
    </Group>
  );
}

export function ChannelRate({ channel: { exchange_rate, currency } }: { channel: Channel }) {
  const isOurs = useSession().currency === currency;
  if (isOurs && !exchange_rate) return t('None needed', '无需汇率');
  return exchange_rate ? <Rate of={currency} rate={exchange_rate} /> : t("The gateway's", '跟随网关');
}

export function Channels() {
  const gateways = useGateways().data?.items;

  return (
    <Page
      title={t('Channels', '支付渠道')}
      about={t('A channel is one of your accounts at a payment gateway.', '一个渠道对应你在某个支付网关的一个账户。')}
      actions={<AddChannelButton />}
    >
      <PagedTable
        list={usePaged('GET /channels')}
        empty={t('No channels yet, so buyers can pay only from their wallets', '暂无渠道，买家只能用余额付款')}
        columns={[
          { title: t('Channel', '渠道'), cell: ({ id, name }) => <To to={`/channels/${id}`}>{name}</To> },
          {
            title: t('Gateway', '支付网关'),
            cell: ({ gateway }) => gateways?.find(({ name }) => name === gateway)?.title,
          },
          { title: t('Buyers pay with', '支付方式'), cell: ({ pays_with }) => t(pays_with.en, pays_with.zh) },
          { title: t('Status', '状态'), cell: (channel) => <ChannelTags channel={channel} /> },
          { title: t('Exchange rate', '汇率'), right: true, cell: (channel) => <ChannelRate channel={channel} /> },
          { title: t("Buyer's fee", '买家手续费'), right: true, cell: (channel) => <Fee terms={channel} /> },
        ]}
      />
    </Page>
  );
}
