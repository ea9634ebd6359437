import { t } from '../../shared/language.js';
import { api, type Item } from '../api.js';
import { ActionButton, FormButton } from '../kit/buttons.js';
import { ReasonField } from '../kit/fields.js';
import { Filters, SelectFilter, TextFilter, useFilters } from '../kit/filters.js';
import { Actions, Page } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, type Statuses, statusOptions } from '../kit/status.js';
import { Note, Time, To } from '../kit/values.js';

type Credential = Item<'GET /credentials'>;

export const CREDENTIAL_STATUSES: Statuses<Credential['status']> = {
  pending: ['To review', '待审核', 'waiting'],
  approved: ['Approved', '已通过', 'good'],
  rejected: ['Rejected', '已拒绝', 'over'],
  disabled: ['Disabled', '已停用', 'bad'],
};

export function Credentials() {
  const filters = useFilters();
  const list = usePaged('GET /credentials', {
    query: {
      status: filters.text<Credential['status']>('status'),
      api_key: filters.text('key')?.trim(),
      buyer_id: filters.id('buyer'),
    },
  });

  return (
    <Page
      title={t('API credentials', 'API 凭证')}
      about={t(
        'Buyers apply in their account. Once approved, their site can buy from yours and pay from their wallet.',
        '买家在个人中心申请。审核通过后，其站点即可从本站采购，并从其钱包扣款。',
      )}
    >
      <Filters>
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(CREDENTIAL_STATUSES)} />
        <TextFilter name="key" label="API Key" />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No credentials or applications here', '暂无凭证或申请')}
        columns={[
          {
            title: t('Buyer', '买家'),
            cell: ({ buyer_id, buyer_email, buyer_name }) => (
              <>
                <To to={`/buyers/${buyer_id}`}>{buyer_email}</To>
                <Note>{buyer_name}</Note>
              </>
            ),
          },
          { title: 'API Key', cell: ({ api_key }) => <code title={api_key}>{api_key.slice(0, 12)}…</code> },
          {
            title: t('Status', '状态'),
            cell: ({ status, is_active, reject_reason }) => (
              <>
                <Status of={CREDENTIAL_STATUSES} value={status} />
                <Note>{is_active ? reject_reason : t('Switched off by the buyer', '买家已自行关闭')}</Note>
              </>
            ),
          },
          { title: t('Changed', '更新时间'), cell: ({ updated_at }) => <Time at={updated_at} /> },
          { title: '', cell: (credential) => <Review credential={credential} /> },
        ]}
      />
    </Page>
  );
}

function Review({ credential: { id, status, buyer_email } }: { credential: Credential }) {
  const params = { id };

  return (
    <Actions>
      {status === 'pending' && (
        <>
          <ActionButton
            label={t('Approve', '通过')}
            act={() => api.call('POST /credentials/:id/approve', { params })}
          />
          <FormButton
            danger
            label={t('Reject', '拒绝')}
            about={buyer_email}
            explanation={t('The buyer sees the reason, and may apply again.', '买家会看到原因，并可以重新申请。')}
            initial={{ reason: '' }}
            fields={(form) => <ReasonField {...form.getInputProps('reason')} />}
            act={(body) => api.call('POST /credentials/:id/reject', { params, body })}
          />
        </>
      )}
      {status === 'approved' && (
        <FormButton
          danger
          label={t('Disable', '停用')}
          about={buyer_email}
          explanation={t('Their site can neither order nor read its orders.', '其站点将无法下单，也无法查询订单。')}
          act={() => api.call('POST /credentials/:id/disable', { params })}
        />
      )}
      {status === 'disabled' && (
        <ActionButton label={t('Enable', '启用')} act={() => api.call('POST /credentials/:id/enable', { params })} />
      )}
    </Actions>
  );
}
