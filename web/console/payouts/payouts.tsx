import { t } from '../../shared/language.js';
import { BuyerLink } from '../kit/cells.js';
import { useChannelOptions } from '../kit/choices.js';
import { Filters, PeriodFilter, SelectFilter, TextFilter, useFilters } from '../kit/filters.js';
import { Page } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, statusOptions } from '../kit/status.js';
import { Money, Note, Time, To } from '../kit/values.js';
import { optionsOf, wordFor } from '../kit/words.js';
import { RequestPayoutButton } from './request.js';
import { PAYOUT_KINDS, PAYOUT_STATUSES, type Payout } from './words.js';

export function Payer({ payout: { buyer_id, buyer_email } }: { payout: Payout }) {
  return buyer_id ? <BuyerLink id={buyer_id} email={buyer_email} /> : t('The shop', '店铺');
}

export function Payouts() {
  const filters = useFilters();
  const list = usePaged('GET /payouts', {
    query: {
      reference: filters.text('reference')?.trim(),
      status: filters.text<Payout['status']>('status'),
      kind: filters.text<Payout['kind']>('kind'),
      channel_id: filters.id('channel'),
      buyer_id: filters.id('buyer'),
      ...filters.period,
    },
  });

  return (
    <Page
      title={t('Payouts', '出款')}
      about={t('Withdrawals, refunds through a gateway, and your own payouts.', '买家提现、网关退款和店铺自己的出款。')}
      actions={
        <RequestPayoutButton
          primary
          label={t('Request a payout', '发起出款')}
          about={t(
            "The shop's own money. To pay from a wallet, start on the buyer's page.",
            '使用店铺自己的资金。如需从买家钱包出款，请到该买家的页面发起。',
          )}
          source={{}}
        />
      }
    >
      <Filters>
        <TextFilter name="reference" label={t('Reference', '单号')} />
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(PAYOUT_STATUSES)} />
        <SelectFilter name="kind" label={t('Kind', '类型')} options={optionsOf(PAYOUT_KINDS)} />
        <SelectFilter name="channel" label={t('Channel', '渠道')} options={useChannelOptions()} />
        <PeriodFilter />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No payouts here', '暂无出款')}
        columns={[
          {
            title: t('Payout', '出款单'),
            cell: ({ id, reference, kind, channel }) => (
              <>
                <To to={`/payouts/${id}`}>{reference}</To>
                <Note>
                  {wordFor(PAYOUT_KINDS, kind)} · {channel}
                </Note>
              </>
            ),
          },
          { title: t('Paid by', '资金来源'), cell: (payout) => <Payer payout={payout} /> },
          { title: t('Status', '状态'), cell: ({ status }) => <Status of={PAYOUT_STATUSES} value={status} /> },
          { title: t('Requested', '申请时间'), cell: ({ created_at }) => <Time at={created_at} /> },
          {
            title: t('Amount', '金额'),
            right: true,
            cell: ({ amount, send_amount, send_currency }) => (
              <>
                <Money amount={amount} />
                <Note>
                  <Money amount={send_amount} currency={send_currency} />
                </Note>
              </>
            ),
          },
        ]}
      />
    </Page>
  );
}
