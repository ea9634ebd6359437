import { Alert } from '@mantine/core';
import { useState } from 'react';
import { useLocation } from 'wouter';
import { type Phrase, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { ActionButton, FormButton, LinkButton } from '../kit/buttons.js';
import { Fee, Limits } from '../kit/cells.js';
import { Actions, Page, Section } from '../kit/page.js';
import { useRouteId } from '../kit/route-id.js';
import { Copyable, Facts, Money, Note } from '../kit/values.js';
import { wordFor } from '../kit/words.js';
import { EditChannelButton } from './channel-form.js';
import { ChannelRate, ChannelTags } from './channels.js';
import { Cosigner } from './cosigner.js';
import { type Channel, type Gateway, useGateways } from './gateways.js';
import { PayoutTerms } from './payout-terms.js';

type Test = Reply<'POST /channels/:id/test'>;

const FINDINGS: Record<Test['findings'][number]['about'], Phrase> = {
  url: ['Check the address', '请检查地址'],
  key: ['Check the keys', '请检查密钥'],
  clock: ["Check this server's clock", '请检查服务器时间'],
  settings: ['Check the settings', '请检查设置'],
  gateway: ['About the gateway', '网关方面的问题'],
};

export function ChannelPage() {
  const channel = api.useRead('GET /channels/:id', { params: { id: useRouteId() } });
  const gateways = useGateways();

  return (
    <Loaded query={channel}>
      {(shown) => (
        <Loaded query={gateways}>
          {({ items }) =>
            items.map(
              (gateway) =>
                gateway.name === shown.gateway && <ChannelView key={shown.id} channel={shown} gateway={gateway} />,
            )
          }
        </Loaded>
      )}
    </Loaded>
  );
}

function ChannelView({ channel, gateway }: { channel: Channel; gateway: Gateway }) {
  const [, navigate] = useLocation();
  const [test, setTest] = useState<Test>();
  const params = { id: channel.id };

  return (
    <Page
      title={channel.name}
      about={gateway.title}
      badge={<ChannelTags channel={channel} />}
      back={{ to: '/channels', label: t('Channels', '支付渠道') }}
      actions={
        <>
          <ActionButton
            label={t('Test', '测试')}
            act={() => {
              setTest(undefined);
              return api.call('POST /channels/:id/test', { params });
            }}
            doneMessage={false}
            onDone={setTest}
          />
          <EditChannelButton channel={channel} gateway={gateway} />
          <FormButton
            danger
            needs="owner"
            label={t('Delete', '删除')}
            about={channel.name}
            explanation={t('Only a channel that was never used can be deleted.', '只能删除从未使用过的渠道。')}
            act={() => api.call('DELETE /channels/:id', { params })}
            onDone={() => navigate('/channels')}
          />
        </>
      }
    >
      {test?.ok && (
        <Alert color="teal">{t('The test passed. It moved no money.', '测试通过，未产生任何资金变动。')}</Alert>
      )}
      {test?.findings.map(({ level, about, message, message_zh }) => (
        <Alert key={message} color={level === 'error' ? 'red' : 'orange'} title={wordFor(FINDINGS, about)}>
          {t(message, message_zh)}
        </Alert>
      ))}
      <Takings channel={channel} gateway={gateway} />
      {gateway.capabilities.payouts && <PayoutTerms channelId={channel.id} />}
      {gateway.capabilities.cosigner && <Cosigner channelId={channel.id} />}
    </Page>
  );
}

function Takings({ channel, gateway }: { channel: Channel; gateway: Gateway }) {
  const [balance, setBalance] = useState<Reply<'GET /channels/:id/balance'>>();
  const { id } = channel;

  const webhookUrl = (
    <>
      <Copyable text={channel.webhook_url} />
      <Note>
        {gateway.capabilities.webhookUrlPerOrder
          ? t('It is sent with each payment, so there is nothing to set up.', '每笔收款会自动带上，无需另行设置。')
          : t(`Enter it in ${gateway.title}'s own console.`, `请把它填到 ${gateway.title} 的商户后台。`)}
      </Note>
    </>
  );

  return (
    <Section title={t('Taking payments', '收款')}>
      <Facts
        rows={[
          [t('Buyers pay with', '支付方式'), t(channel.pays_with.en, channel.pays_with.zh)],
          [t('Webhook URL', '回调地址'), webhookUrl],
          [t('Exchange rate', '汇率'), <ChannelRate channel={channel} />],
          [t("Buyer's fee", '买家手续费'), <Fee terms={channel} />],
          !gateway.capabilities.reportsFee && [
            t("Gateway's fee", '网关扣费'),
            <Fee terms={{ fee_percent: channel.gateway_fee_percent, fee_fixed: channel.gateway_fee_fixed }} />,
          ],
          [t('Each payment', '单笔限额'), <Limits terms={channel} />],
          [t('Balance at the gateway', '网关余额'), balance && <Money {...balance} />],
        ]}
      />
      <Actions>
        {gateway.capabilities.balance && (
          <ActionButton
            needs="read_only"
            label={t('Check the balance', '查询余额')}
            act={() => api.call('GET /channels/:id/balance', { params: { id } })}
            doneMessage={false}
            onDone={setBalance}
          />
        )}
        <LinkButton to={`/payments?channel=${id}`}>{t('Payments', '收款记录')}</LinkButton>
        <LinkButton to={`/payments?tab=webhooks&channel=${id}`}>{t('Webhooks', '网关通知')}</LinkButton>
      </Actions>
    </Section>
  );
}
