import { Alert, Anchor, SimpleGrid, Stack } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { CaseAction } from '../cases/case-action.js';
import { ActionButton } from '../kit/buttons.js';
import { copyable, Rate } from '../kit/cells.js';
import { Page, Section } from '../kit/page.js';
import { useRouteId } from '../kit/route-id.js';
import { Status } from '../kit/status.js';
import { DataTable } from '../kit/table.js';
import { Facts, Money, Time, To } from '../kit/values.js';
import { wordFor } from '../kit/words.js';
import { Origin } from './origin.js';
import { payeeRows } from './payee.js';
import { Payer } from './payouts.js';
import { networkName, PAYOUT_EVENTS, PAYOUT_KINDS, PAYOUT_STATUSES } from './words.js';

type Payout = Reply<'GET /payouts/:id'>;

const ACTIONS: Partial<Record<Payout['status'], string[]>> = {
  awaiting_approval: ['approve', 'reject'],
  accepted: ['check', 'mark_paid', 'mark_failed'],
  unknown: ['check', 'mark_paid', 'mark_failed'],
};

export function PayoutPage() {
  return (
    <Loaded query={api.useRead('GET /payouts/:id', { params: { id: useRouteId() } }, { refetchInterval: 5000 })}>
      {(payout) => <PayoutView key={payout.id} payout={payout} />}
    </Loaded>
  );
}

function PayoutView({ payout }: { payout: Payout }) {
  const me = api.useRead('GET /me').data;
  const isMineToWait = payout.status === 'awaiting_approval' && payout.requester_id === me?.id;
  const mayApprove = !isMineToWait && (!payout.needs_owner || me?.role === 'owner');
  const actions = (ACTIONS[payout.status] ?? []).filter((name) => name !== 'approve' || mayApprove);
  const { origin } = payout;

  const about = (
    <Stack gap="xs">
      {' '}
      <Facts
        rows={[
          [t('Sends', '汇出'), <Money amount={payout.send_amount} currency={payout.send_currency} />],
          [t('To', '收款地址'), `${networkName(payout.network)} ${payout.address}`],
          [t('Requested by', '申请人'), payout.requester],
        ]}
      />
      {origin && payout.status === 'awaiting_approval' && <Origin origin={origin} />}
    </Stack>
  );

  return (
    <Page
      title={payout.reference}
      about={wordFor(PAYOUT_KINDS, payout.kind)}
      badge={<Status of={PAYOUT_STATUSES} value={payout.status} />}
      back={{ to: '/payouts', label: t('Payouts', '出款') }}
      actions={actions.map((name) => (
        <CaseAction key={name} name={name} path={`/payouts/${payout.id}/${name.replace('_', '-')}`} about={about} />
      ))}
    >
      {isMineToWait && !payout.needs_owner && (
        <Alert color="orange">
          {t('You requested it, so another operator must approve it.', '这笔出款由你发起，需要另一位操作员批准。')}
        </Alert>
      )}
      {payout.problem && (
        <Alert color="red" title={t('Trouble with the gateway', '网关方面的问题')}>
          {t(payout.problem, payout.problem_zh ?? payout.problem)}
        </Alert>
      )}
      {payout.needs_owner && !origin && payout.status === 'awaiting_approval' && (
        <Alert color="orange">
          {t('Its money was not traced, so an owner must approve it.', '这笔出款未追溯款项来源，须由店主批准。')}
        </Alert>
      )}
      {origin && <Origin origin={origin} />}
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        <Amounts payout={payout} />
        <Destination payout={payout} />
      </SimpleGrid>
      <Section title={t('Timeline', '时间线')}>
        <DataTable
          rows={payout.events}
          columns={[
            { title: t('Event', '事件'), cell: ({ kind }) => <Status of={PAYOUT_EVENTS} value={kind} /> },
            { title: t('Time', '时间'), cell: ({ created_at }) => <Time at={created_at} /> },
            {
              title: t('By', '操作人'),
              cell: ({ actor }) => (actor === payout.requested_by ? payout.requester : actor),
            },
            { title: t('Detail', '说明'), cell: ({ detail, detail_zh }) => t(detail, detail_zh) || null },
          ]}
        />
      </Section>
    </Page>
  );
}

function Amounts({ payout }: { payout: Payout }) {
  const { send_currency: coin, payment_id } = payout;
  return (
    <Section title={t('Money', '金额')}>
      <Facts
        rows={[
          [t('Paid by', '资金来源'), <Payer payout={payout} />],
          [t('Refund of', '原收款单'), payment_id && <To to={`/payments/${payment_id}`}>#{payment_id}</To>],
          [t('Amount', '金额'), <Money amount={payout.amount} />],
          [t('Fee', '手续费'), <Money amount={payout.fee} />],
          [t('Exchange rate', '汇率'), <Rate of={coin} rate={payout.exchange_rate} />],
          [t('Sends', '汇出'), <Money amount={payout.send_amount} currency={coin} />],
          [
            t("Gateway's fee", '网关手续费'),
            payout.gateway_fee && <Money amount={payout.gateway_fee} currency={coin} />,
          ],
        ]}
      />
    </Section>
  );
}

function Destination({ payout }: { payout: Payout }) {
  const [payee, setPayee] = useState<Record<string, string>>();
  const channel = api.useRead('GET /payout-channels').data?.items.find(({ id }) => id === payout.channel_id);

  const reveal = payout.network === 'BANK' && !payee && (
    <ActionButton
      label={t('Show the bank details', '查看银行信息')}
      act={() => api.call('POST /payouts/:id/reveal-payee', { params: { id: payout.id } })}
      doneMessage={false}
      onDone={(reply) => setPayee(reply.payee)}
    />
  );

  return (
    <Section title={t('Where it goes', '收款方')} actions={reveal}>
      <Facts
        rows={[
          [t('Network', '网络'), networkName(payout.network)],
          [t('Address', '收款地址'), copyable(payout.address)],
          ...payeeRows(channel?.payee_fields, payee),
          [t('Channel', '渠道'), <To to={`/channels/${payout.channel_id}`}>{payout.channel}</To>],
          [t("Gateway's id", '网关单号'), copyable(payout.gateway_id)],
          [t("Gateway's status", '网关状态'), payout.gateway_status],
          [t("Gateway's page", '网关页面'), copyable(payout.gateway_url)],
          [t('Transaction hash', '交易哈希'), copyable(payout.tx_hash)],
          [
            t('Workflow', '工作流'),
            payout.workflow.url ? (
              <Anchor href={payout.workflow.url} target="_blank" rel="noreferrer" inherit>
                {t('Open in the Temporal UI', '在 Temporal UI 中查看')}
              </Anchor>
            ) : (
              copyable(payout.workflow.id)
            ),
          ],
        ]}
      />
    </Section>
  );
}
