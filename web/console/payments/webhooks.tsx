import { Code } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Item, type Query } from '../api.js';
import { DialogButton } from '../kit/buttons.js';
import { useChannelOptions } from '../kit/choices.js';
import { Filters, SelectFilter, TextFilter, useFilters } from '../kit/filters.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, type Statuses, statusOptions } from '../kit/status.js';
import { Note, Time, To } from '../kit/values.js';

type Webhook = Item<'GET /webhooks'>;

const WEBHOOK_STATUSES: Statuses<Webhook['status']> = {
  accepted: ['Accepted', '已接受', 'good'],
  unmatched: ['Matches nothing', '无法匹配', 'waiting'],
  refused: ['Refused', '已拒绝', 'bad'],
};

export function Webhooks() {
  const filters = useFilters();
  return (
    <>
      <Filters>
        <TextFilter name="reference" label={t('Reference', '单号')} />
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(WEBHOOK_STATUSES)} />
        <SelectFilter name="channel" label={t('Channel', '渠道')} options={useChannelOptions()} />
      </Filters>
      <WebhookTable
        query={{
          reference: filters.text('reference'),
          status: filters.text<Webhook['status']>('status'),
          channel_id: filters.id('channel'),
        }}
      />
    </>
  );
}

export function WebhookTable({ query }: { query: Query<'GET /webhooks'> }) {
  return (
    <PagedTable
      list={usePaged('GET /webhooks', { query })}
      empty={t('No webhooks here', '暂无网关通知')}
      columns={[
        { title: t('Received', '收到时间'), cell: ({ created_at }) => <Time at={created_at} /> },
        {
          title: t('Channel', '渠道'),
          cell: ({ channel_id, channel }) => <To to={`/channels/${channel_id}`}>{channel}</To>,
        },
        {
          title: t('Reference', '单号'),
          cell: ({ payment_id, reference }) =>
            payment_id ? <To to={`/payments/${payment_id}`}>{reference}</To> : reference,
        },
        {
          title: t('Status', '状态'),
          cell: ({ status, reason, reason_zh }) => (
            <>
              <Status of={WEBHOOK_STATUSES} value={status} />
              <Note>{t(reason ?? '', reason_zh ?? '')}</Note>
            </>
          ),
        },
        { title: t('Times sent', '收到次数'), right: true, cell: ({ copies }) => copies },
        {
          title: '',
          cell: ({ id }) => (
            <DialogButton label={t('Show the body', '查看内容')} size="lg">
              {() => <WebhookBody id={id} />}
            </DialogButton>
          ),
        },
      ]}
    />
  );
}

/** Each read is written to the audit log, so it is read once. */
function WebhookBody({ id }: { id: number }) {
  return (
    <Loaded query={api.useRead('GET /webhooks/:id', { params: { id } }, { staleTime: 'static', gcTime: 0 })}>
      {({ body }) => (
        <Code block style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>
          {body}
        </Code>
      )}
    </Loaded>
  );
}
