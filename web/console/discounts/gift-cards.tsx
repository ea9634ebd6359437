import { Stack, TextInput } from '@mantine/core';
import { formatPrice } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { api, type Item } from '../api.js';
import { ActionButton, DialogButton, FormButton } from '../kit/buttons.js';
import { BuyerLink } from '../kit/cells.js';
import { DecimalField, Pair, WholeField } from '../kit/fields.js';
import { Actions } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { useSession } from '../kit/session.js';
import { Status, type Statuses, Tag } from '../kit/status.js';
import { Copyable, Money, Note, Time } from '../kit/values.js';
import { Intro, MomentField, useShopClock } from './parts.js';

type Batch = Item<'GET /gift-card-batches'>;

const STATUSES: Statuses<keyof Batch['counts']> = {
  active: ['Unused', '未兑换', 'good'],
  redeemed: ['Redeemed', '已兑换', 'over'],
  disabled: ['Disabled', '已停用', 'bad'],
};

const nameOf = ({ id, name }: Batch) => name || t(`Batch ${id}`, `第 ${id} 批`);

export function GiftCards() {
  const list = usePaged('GET /gift-card-batches');
  const outstanding = formatPrice(list.query.data?.outstanding, useSession().currency);

  return (
    <>
      <Intro
        about={t(
          `A member redeems a card once, into their wallet. Withdrawing its value needs an owner's approval. Still to be redeemed: ${outstanding}.`,
          `会员可将礼品卡一次性兑换为余额，这部分余额提现须经店主批准。尚未兑换的总额：${outstanding}。`,
        )}
      >
        <NewBatch />
      </Intro>
      <PagedTable
        list={list}
        empty={t('No gift cards yet', '暂无礼品卡')}
        columns={[
          {
            title: t('Batch', '批次'),
            cell: (batch) => (
              <>
                {nameOf(batch)}
                <Note>
                  {batch.created_by} · <Time at={batch.created_at} />
                </Note>
              </>
            ),
          },
          { title: t('Value', '面值'), right: true, cell: ({ amount }) => <Money amount={amount} /> },
          { title: t('Unused', '未兑换'), right: true, cell: ({ counts }) => counts.active },
          { title: t('Redeemed', '已兑换'), right: true, cell: ({ counts }) => counts.redeemed },
          {
            title: t('Expires', '有效期至'),
            cell: ({ expires_at, is_expired }) =>
              is_expired ? <Tag tone="over">{t('Expired', '已过期')}</Tag> : <Time at={expires_at} />,
          },
          { title: '', cell: (batch) => <BatchActions batch={batch} /> },
        ]}
      />
    </>
  );
}

function NewBatch() {
  const { currency } = useSession();
  const { toInstant } = useShopClock();

  return (
    <FormButton
      primary
      label={t('Make gift cards', '生成礼品卡')}
      initial={{ name: '', amount: '', count: '10', expires_at: '' }}
      fields={(form) => (
        <>
          <TextInput label={t('Name', '批次名称')} autoComplete="off" data-autofocus {...form.getInputProps('name')} />
          <Pair>
            <DecimalField label={t('Value', '面值')} required unit={currency} {...form.getInputProps('amount')} />
            <WholeField label={t('How many', '数量')} required min={1} max={10_000} {...form.getInputProps('count')} />
          </Pair>
          <MomentField
            label={t('Expires', '有效期至')}
            description={t("In the shop's time. Blank is never.", '按店铺时区，留空则长期有效。')}
            {...form.getInputProps('expires_at')}
          />
        </>
      )}
      act={({ count, expires_at, ...values }, idempotency_key) =>
        api.call('POST /gift-card-batches', {
          body: { ...values, count: Number(count), expires_at: toInstant(expires_at), idempotency_key },
        })
      }
    />
  );
}

function BatchActions({ batch }: { batch: Batch }) {
  const params = { id: batch.id };
  const { active } = batch.counts;

  return (
    <Actions>
      <DialogButton label={t('Show codes', '查看兑换码')} title={nameOf(batch)} size="xl">
        {() => <Codes batchId={batch.id} />}
      </DialogButton>
      <ActionButton
        label={t('Download', '下载')}
        act={() => api.download('GET /gift-card-batches/:id/export', { params })}
        doneMessage={false}
      />
      {active > 0 && (
        <FormButton
          danger
          label={t('Disable', '停用')}
          about={nameOf(batch)}
          explanation={t(`Its ${active} unused cards will never redeem.`, `未兑换的 ${active} 张将永久无法兑换。`)}
          act={() => api.call('POST /gift-card-batches/:id/disable', { params })}
        />
      )}
    </Actions>
  );
}

function Codes({ batchId }: { batchId: number }) {
  // Every read is written to the audit log, so this list does not refresh by itself.
  const list = usePaged('GET /gift-card-batches/:id/cards', { params: { id: batchId } }, 0);

  return (
    <Stack>
      <PagedTable
        list={list}
        columns={[
          { title: t('Code', '兑换码'), cell: ({ code }) => <Copyable text={code} /> },
          {
            title: t('Status', '状态'),
            cell: ({ status, redeemed_by, redeemed_by_email }) => (
              <>
                <Status of={STATUSES} value={status} />
                <Note>{redeemed_by && <BuyerLink id={redeemed_by} email={redeemed_by_email} />}</Note>
              </>
            ),
          },
          {
            title: '',
            cell: ({ id, code, status }) =>
              status === 'active' && (
                <FormButton
                  danger
                  label={t('Disable', '停用')}
                  about={code}
                  explanation={t('It will never redeem.', '停用后将永久无法兑换。')}
                  act={() => api.call('POST /gift-cards/:id/disable', { params: { id } })}
                />
              ),
          },
        ]}
      />
    </Stack>
  );
}
