import { Alert, Anchor, SimpleGrid, TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { useGateway } from '../channels/gateways.js';
import { ActionButton, FormButton } from '../kit/buttons.js';
import { BuyerLink, copyable, Rate } from '../kit/cells.js';
import { DecimalField, ReasonField } from '../kit/fields.js';
import { Page, Section } from '../kit/page.js';
import { useRouteId } from '../kit/route-id.js';
import { Status } from '../kit/status.js';
import { Facts, Money, Time, To } from '../kit/values.js';
import { wordFor } from '../kit/words.js';
import { RequestPayoutButton } from '../payouts/request.js';
import { Purpose } from './payments.js';
import { WebhookTable } from './webhooks.js';
import { PAYMENT_OUTCOMES, PAYMENT_STATUSES } from './words.js';

type Payment = Reply<'GET /payments/:id'>;

export function PaymentPage() {
  return (
    <Loaded query={api.useRead('GET /payments/:id', { params: { id: useRouteId() } }, { refetchInterval: 5000 })}>
      {(payment) => (
        <Page
          title={payment.reference}
          badge={<Status of={PAYMENT_STATUSES} value={payment.status} />}
          back={{ to: '/payments', label: t('Payments', '收款') }}
          actions={<PaymentActions payment={payment} />}
        >
          {payment.review_reason && !payment.confirmed_by && (
            <Alert
              color="orange"
              title={
                Number(payment.received) > 0
                  ? t('Credited, but in doubt', '已入账，但存在疑问')
                  : t('Nothing is credited until this is checked', '核实之前不会入账')
              }
            >
              {t(payment.review_reason, payment.review_reason_zh ?? '')}
            </Alert>
          )}
          {payment.problem && (
            <Alert color="red" title={t('The last trouble with the gateway', '最近一次网关故障')}>
              {t(payment.problem, payment.problem_zh ?? '')}
            </Alert>
          )}
          <SimpleGrid cols={{ base: 1, md: 2 }}>
            <Amounts payment={payment} />
            <Particulars payment={payment} />
          </SimpleGrid>
          <Section title={t('Webhooks', '网关通知')}>
            <WebhookTable query={{ reference: payment.reference }} />
          </Section>
        </Page>
      )}
    </Loaded>
  );
}

function Amounts({ payment }: { payment: Payment }) {
  const { currency, outcome } = payment;
  return (
    <Section title={t('Money', '金额')}>
      <Facts
        rows={[
          [t('Amount', '金额'), <Money amount={payment.amount} />],
          [t("Buyer's fee", '买家手续费'), <Money amount={payment.fee} />],
          [t('Exchange rate', '汇率'), <Rate of={currency} rate={payment.exchange_rate} />],
          [t('Due', '应付'), <Money amount={payment.due} currency={currency} />],
          [t('Due in coins', '应转数量'), payment.coins_due && <Money {...payment.coins_due} />],
          [t('Received', '实收'), <Money amount={payment.received} currency={currency} />],
          [t('Outcome', '到账情况'), outcome && wordFor(PAYMENT_OUTCOMES, outcome)],
          [t('Credited', '已入账'), <Money amount={payment.credited} />],
          Number(payment.credited_by_shop) > 0 && [
            t('Made up by the shop', '店铺补足'),
            <Money amount={payment.credited_by_shop} />,
          ],
          [
            t("Gateway's fee", '网关手续费'),
            payment.gateway_fee && <Money amount={payment.gateway_fee} currency={currency} />,
          ],
        ]}
      />
    </Section>
  );
}

function Particulars({ payment }: { payment: Payment }) {
  const { workflow } = payment;
  return (
    <Section title={t('Details', '详情')}>
      <Facts
        rows={[
          [t('For', '用途'), <Purpose payment={payment} />],
          [t('Buyer', '买家'), <BuyerLink id={payment.buyer_id} email={payment.buyer_email} />],
          [t('Channel', '渠道'), <To to={`/channels/${payment.channel_id}`}>{payment.channel}</To>],
          [t("Gateway's id", '网关单号'), copyable(payment.gateway_id)],
          [t("Gateway's status", '网关状态'), payment.gateway_status],
          [t('Transaction hash', '交易哈希'), copyable(payment.tx_hash)],
          [t('Started', '发起时间'), <Time at={payment.created_at} />],
          payment.paid_at
            ? [t('Paid', '到账时间'), <Time at={payment.paid_at} />]
            : [t('Expires', '过期时间'), <Time at={payment.expires_at} />],
          [t('Confirmed by', '确认人'), payment.confirmed_by],
          [
            t('Workflow', '工作流'),
            workflow.url && (
              <Anchor href={workflow.url} target="_blank" rel="noreferrer" inherit>
                {t('Open in the Temporal UI', '在 Temporal UI 中查看')}
              </Anchor>
            ),
          ],
        ]}
      />
    </Section>
  );
}

function PaymentActions({ payment }: { payment: Payment }) {
  const { id, status, currency } = payment;
  const params = { id };
  const needsHash = useGateway(payment.gateway)?.capabilities.signedWebhooks === false && !payment.tx_hash;

  const about = (
    <Facts
      rows={[
        [t('Payment', '收款单'), payment.reference],
        [t('Buyer', '买家'), payment.buyer_email],
        [t('Due', '应付'), <Money amount={payment.due} currency={currency} />],
        [t('Received so far', '已收'), <Money amount={payment.received} currency={currency} />],
      ]}
    />
  );

  return (
    <>
      <ActionButton
        label={t('Ask the gateway', '向网关查询')}
        act={() => api.call('POST /payments/:id/check', { params })}
        doneMessage={t('Asking. Any news will show here.', '正在查询，有结果会显示在本页。')}
      />
      <FormButton
        danger
        label={status === 'paid' ? t('Credit more', '补记到账') : t('Confirm receipt', '确认到账')}
        about={about}
        explanation={t(
          'Credits the buyer. Do this only if you have seen the money arrive.',
          '为买家入账。请务必先确认款项确已到账。',
        )}
        initial={{ received: '', tx_hash: '', reason: '' }}
        fields={(form) => (
          <>
            <DecimalField
              label={t('Total received', '实际到账总额')}
              description={t('With anything received before.', '包含此前已收到的金额。')}
              required
              unit={currency}
              data-autofocus
              {...form.getInputProps('received')}
            />
            <TextInput
              label={t('Transaction hash', '交易哈希')}
              required={needsHash}
              autoComplete="off"
              {...form.getInputProps('tx_hash')}
            />
            <ReasonField {...form.getInputProps('reason')} />
          </>
        )}
        act={(seen) =>
          api.call('POST /payments/:id/confirm', { params, body: { ...seen, tx_hash: seen.tx_hash || undefined } })
        }
      />
      {status === 'short' && (
        <FormButton
          danger
          label={t('Accept as paid', '按足额处理')}
          about={about}
          explanation={t(
            'The buyer is credited in full, and the shop bears the difference.',
            '为买家全额入账，差额由店铺承担。',
          )}
          initial={{ reason: '' }}
          fields={(form) => <ReasonField {...form.getInputProps('reason')} />}
          act={(body) => api.call('POST /payments/:id/accept', { params, body })}
        />
      )}
      {Number(payment.credited) > 0 && (
        <RequestPayoutButton
          label={t('Refund through the gateway', '通过网关退款')}
          about={about}
          source={{ payment_id: id }}
          channelId={payment.channel_id}
        />
      )}
    </>
  );
}
