import { TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import { api, type Item } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { DecimalField, Pair, plainDecimal, WholeField } from '../kit/fields.js';
import { Actions, Section } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, type Statuses } from '../kit/status.js';
import type { Column } from '../kit/table.js';
import { Facts, Note, Time } from '../kit/values.js';

type SignatureRequest = Item<'GET /signature-requests'>;
type Transfer = Pick<SignatureRequest, 'from_address' | 'to_address' | 'amount' | 'chain_id'>;

const SIGNATURE_STATUSES: Statuses = {
  pending: ['To decide', '待决定', 'waiting'],
  approve: ['Approved', '已批准', 'good'],
  reject: ['Rejected', '已拒绝', 'over'],
  gone: ['No longer asked for', '已失效', 'over'],
};

const AUTHORISATION_STATUSES: Statuses = {
  open: ['Unused', '未使用', 'waiting'],
  used: ['Used', '已使用', 'good'],
  revoked: ['Revoked', '已撤销', 'over'],
};

const transferColumns = (): Column<Transfer>[] => [
  {
    title: t('To', '收款地址'),
    cell: ({ to_address }) => <code style={{ overflowWrap: 'anywhere' }}>{to_address}</code>,
  },
  { title: t('Chain', '链'), cell: ({ chain_id }) => chain_id },
  { title: t('Amount', '金额'), right: true, cell: ({ amount }) => plainDecimal(amount) },
];

function TransferFacts({ transfer }: { transfer: Transfer }) {
  return (
    <Facts
      rows={[
        [t('Amount', '金额'), plainDecimal(transfer.amount)],
        [t('To', '收款地址'), transfer.to_address],
        [t('From', '付款地址'), transfer.from_address],
        [t('Chain', '链'), transfer.chain_id],
      ]}
    />
  );
}

export function SignatureRequests({ channelId }: { channelId: number }) {
  return (
    <Section title={t('Signatures asked for', '签名请求')}>
      <PagedTable
        list={usePaged('GET /signature-requests', { query: { channel_id: channelId, limit: 10 } })}
        empty={t('The gateway has asked for none', '暂无签名请求')}
        columns={[
          ...transferColumns(),
          {
            title: t('Status', '状态'),
            cell: ({ status, decision, decided_by, approval_expires_at }) => (
              <>
                <Status of={SIGNATURE_STATUSES} value={status === 'gone' ? status : (decision ?? status)} />
                <Note>{decided_by}</Note>
                {decision && status === 'pending' && <Note>{t('Not yet sent to the gateway', '尚未提交给网关')}</Note>}
                {approval_expires_at && status === 'pending' && (
                  <Note>
                    {t('Valid until', '有效期至')} <Time at={approval_expires_at} />
                  </Note>
                )}
              </>
            ),
          },
          { title: t('Time', '时间'), cell: ({ created_at }) => <Time at={created_at} /> },
          {
            title: '',
            cell: (request) =>
              request.status === 'pending' && request.decision !== 'reject' && <Decide request={request} />,
          },
        ]}
      />
    </Section>
  );
}

function Decide({ request }: { request: SignatureRequest }) {
  const params = { id: request.id };
  const about = <TransferFacts transfer={request} />;

  return (
    <Actions>
      {!request.decision && (
        <FormButton
          needs="owner"
          label={t('Approve', '批准')}
          about={about}
          explanation={t('The money will be sent, and cannot be called back.', '款项将被汇出，且无法撤回。')}
          act={() => api.call('POST /signature-requests/:id/approve', { params })}
        />
      )}
      <FormButton
        danger
        label={t('Reject', '拒绝')}
        about={about}
        explanation={t('No money will be sent.', '款项不会汇出。')}
        act={() => api.call('POST /signature-requests/:id/reject', { params })}
      />
    </Actions>
  );
}

export function Authorisations({ channelId }: { channelId: number }) {
  return (
    <Section
      title={t('Transfers authorised beforehand', '预先授权的转账')}
      actions={<AuthoriseButton channelId={channelId} />}
    >
      <PagedTable
        list={usePaged('GET /authorised-transfers', { query: { channel_id: channelId, limit: 10 } })}
        empty={t('None is authorised', '暂无授权')}
        columns={[
          ...transferColumns(),
          {
            title: t('Status', '状态'),
            cell: ({ status, authorised_by, note }) => (
              <>
                <Status of={AUTHORISATION_STATUSES} value={status} />
                <Note>{[authorised_by, note].filter(Boolean).join(' · ')}</Note>
              </>
            ),
          },
          { title: t('Valid until', '有效期至'), cell: ({ expires_at }) => <Time at={expires_at} /> },
          {
            title: '',
            cell: (transfer) =>
              transfer.status === 'open' && (
                <FormButton
                  danger
                  label={t('Revoke', '撤销')}
                  about={<TransferFacts transfer={transfer} />}
                  act={() => api.call('POST /authorised-transfers/:id/revoke', { params: { id: transfer.id } })}
                />
              ),
          },
        ]}
      />
    </Section>
  );
}

function AuthoriseButton({ channelId }: { channelId: number }) {
  const exact = { autoComplete: 'off', spellCheck: false };

  return (
    <FormButton
      needs="owner"
      label={t('Authorise a transfer', '授权一笔转账')}
      explanation={t(
        'One transfer with exactly these details will be signed without asking again. The payout limits do not apply.',
        '与以下信息完全一致的一笔转账将被自动签名，不再询问，也不受出款限额约束。',
      )}
      initial={{ to_address: '', from_address: '', amount: '', chain_id: '', valid_hours: '24', note: '' }}
      fields={(form) => (
        <>
          <TextInput
            label={t('To', '收款地址')}
            required
            data-autofocus
            {...exact}
            {...form.getInputProps('to_address')}
          />
          <TextInput
            label={t('From', '付款地址')}
            placeholder={t('Any', '不限')}
            {...exact}
            {...form.getInputProps('from_address')}
          />
          <Pair>
            <DecimalField label={t('Amount', '金额')} required {...form.getInputProps('amount')} />
            <TextInput
              label={t("The gateway's chain id", '网关的链 ID')}
              required
              {...form.getInputProps('chain_id')}
            />
            <WholeField
              label={t('Valid for, in hours', '有效期（小时）')}
              required
              min={1}
              max={720}
              {...form.getInputProps('valid_hours')}
            />
            <TextInput label={t('Note', '备注')} {...form.getInputProps('note')} />
          </Pair>
        </>
      )}
      act={({ from_address, valid_hours, ...transfer }, idempotency_key) =>
        api.call('POST /authorised-transfers', {
          body: {
            ...transfer,
            channel_id: channelId,
            from_address: from_address || undefined,
            valid_hours: Number(valid_hours),
            idempotency_key,
          },
        })
      }
    />
  );
}
