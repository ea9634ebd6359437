import { t } from '../../shared/language.js';
import { BuyerLink } from '../kit/cells.js';
import { useChannelOptions } from '../kit/choices.js';
import { Filters, PeriodFilter, SelectFilter, TextFilter, useFilters } from '../kit/filters.js';
import { Page, PageTabs } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, statusOptions } from '../kit/status.js';
import { Money, Note, Time, To } from '../kit/values.js';
import { optionsOf, wordFor } from '../kit/words.js';
import { Webhooks } from './webhooks.js';
import { PAYMENT_OUTCOMES, PAYMENT_STATUSES, type Payment } from './words.js';

export function Payments() {
  return (
    <Page title={t('Payments', '收款')}>
      <PageTabs
        tabs={[
          { name: 'payments', label: t('Payments', '收款记录'), content: <PaymentList /> },
          { name: 'webhooks', label: t('Webhooks', '网关通知'), content: <Webhooks /> },
        ]}
      />
    </Page>
  );
}

export function Purpose({ payment: { order_id, order_no } }: { payment: Payment }) {
  return order_id ? <To to={`/orders/${order_id}`}>{order_no}</To> : t('Top-up', '充值');
}

function PaymentList() {
  const filters = useFilters();
  const list = usePaged('GET /payments', {
    query: {
      q: filters.text('q'),
      status: filters.text<Payment['status']>('status'),
      outcome: filters.text<NonNullable<Payment['outcome']>>('outcome'),
      channel_id: filters.id('channel'),
      buyer_id: filters.id('buyer'),
      ...filters.period,
    },
  });

  return (
    <>
      <Filters>
        <TextFilter name="q" label={t('Reference or hash', '单号或交易哈希')} />
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(PAYMENT_STATUSES)} />
        <SelectFilter name="outcome" label={t('Outcome', '到账情况')} options={optionsOf(PAYMENT_OUTCOMES)} />
        <SelectFilter name="channel" label={t('Channel', '渠道')} options={useChannelOptions()} />
        <PeriodFilter />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No payments here', '暂无收款')}
        columns={[
          {
            title: t('Payment', '收款单'),
            cell: ({ id, reference, channel }) => (
              <>
                <To to={`/payments/${id}`}>{reference}</To>
                <Note>{channel}</Note>
              </>
            ),
          },
          {
            title: t('Buyer', '买家'),
            cell: (payment) => (
              <>
                <BuyerLink id={payment.buyer_id} email={payment.buyer_email} />
                <Note>
                  <Purpose payment={payment} />
                </Note>
              </>
            ),
          },
          {
            title: t('Status', '状态'),
            cell: ({ status, outcome }) => (
              <>
                <Status of={PAYMENT_STATUSES} value={status} />
                {outcome && outcome !== 'exact' && <Note>{wordFor(PAYMENT_OUTCOMES, outcome)}</Note>}
              </>
            ),
          },
          { title: t('Started', '发起时间'), cell: ({ created_at }) => <Time at={created_at} /> },
          {
            title: t('Amount', '金额'),
            right: true,
            cell: ({ amount, due, currency }) => (
              <>
                <Money amount={amount} />
                <Note>
                  <Money amount={due} currency={currency} />
                </Note>
              </>
            ),
          },
        ]}
      />
    </>
  );
}
