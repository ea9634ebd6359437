import { Anchor, NativeSelect, TextInput, type TextInputProps } from '@mantine/core';
import { Link } from 'wouter';
import { t } from '../../shared/language.js';
import { api, type Item } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { DecimalField } from '../kit/fields.js';
import { Actions } from '../kit/page.js';
import { useSession } from '../kit/session.js';
import { Status, type Statuses, statusOptions, Tag } from '../kit/status.js';
import type { Column } from '../kit/table.js';
import { Note, To } from '../kit/values.js';

type Batch = Item<'GET /card-batches'>;
export type Card = Item<'POST /cards/search'>;

export const CARD_STATUSES: Statuses<Card['status']> = {
  available: ['Available', '可售', 'good'],
  held: ['Held for an order', '已锁定', 'waiting'],
  sold: ['Sold', '已售出', 'busy'],
  void: ['Void', '已作废', 'over'],
};

export const batchTitle = ({ id }: Batch) => t(`Batch ${id}`, `批次 ${id}`);

export const VoidedTag = ({ batch }: { batch: Batch }) =>
  batch.voided_at && <Tag tone="over">{t('Voided', '已作废')}</Tag>;

export function BatchName({ batch }: { batch: Batch }) {
  return (
    <>
      <To to={`/cards/${batch.id}`}>{batchTitle(batch)}</To> <VoidedTag batch={batch} />
      <Note>{batch.note || batch.filename}</Note>
    </>
  );
}

export function UnitCostField(props: TextInputProps) {
  return (
    <DecimalField
      label={t('Cost of one card', '每张卡密的成本')}
      placeholder={t("The SKU's cost", '默认为规格的成本')}
      unit={useSession().currency}
      {...props}
    />
  );
}

function EditBatchButton({ batch }: { batch: Batch }) {
  return (
    <FormButton
      label={t('Edit', '编辑')}
      submitLabel={t('Save', '保存')}
      about={batchTitle(batch)}
      explanation={t('Cards that are already sold keep the cost that they had.', '已售出的卡密仍按售出时的成本计算。')}
      initial={{ note: batch.note, unit_cost: batch.unit_cost ?? '' }}
      fields={(form) => (
        <>
          <UnitCostField data-autofocus {...form.getInputProps('unit_cost')} />
          <TextInput label={t('Note', '备注')} {...form.getInputProps('note')} />
        </>
      )}
      act={({ note, unit_cost }) =>
        api.call('PATCH /card-batches/:id', { params: { id: batch.id }, body: { note, unit_cost: unit_cost || null } })
      }
    />
  );
}

export function BatchActions({ batch }: { batch: Batch }) {
  const params = { id: batch.id };
  const { available } = batch.counts;

  return (
    <Actions>
      <EditBatchButton batch={batch} />
      <FormButton
        label={t('Export', '导出')}
        about={batchTitle(batch)}
        explanation={t('The file holds the cards in plain text.', '文件中的卡密是明文。')}
        initial={{ status: '' as Card['status'] | '' }}
        fields={(form) => (
          <NativeSelect
            label={t('Which cards', '导出范围')}
            data={[{ value: '', label: t('All', '全部') }, ...statusOptions(CARD_STATUSES)]}
            {...form.getInputProps('status')}
          />
        )}
        act={({ status }) =>
          api.download('GET /card-batches/:id/export', { params, query: { status: status || undefined } })
        }
        doneMessage={false}
      />
      {!batch.voided_at && (
        <FormButton
          danger
          label={t('Void the batch', '作废批次')}
          about={batchTitle(batch)}
          explanation={t(
            `Its unsold cards (${available}) go off sale for good. Sold ones stay sold.`,
            `其中 ${available} 张未售出的卡密将永久停售，已售出的不受影响。`,
          )}
          act={() => api.call('POST /card-batches/:id/void', { params })}
          doneMessage={({ held_by }) =>
            held_by.length > 0
              ? t(
                  `Voided. Unpaid orders still hold some: ${held_by.join(', ')}`,
                  `已作废。部分卡密仍被未付款订单锁定：${held_by.join('、')}`,
                )
              : t('Voided', '已作废')
          }
        />
      )}
    </Actions>
  );
}

export function cardColumns(onVoided?: (card: Card) => void): Column<Card>[] {
  return [
    {
      title: t('Status', '状态'),
      cell: ({ status, is_duplicate }) => (
        <>
          <Status of={CARD_STATUSES} value={status} />
          {is_duplicate && <Note>{t('A duplicate', '重复卡密')}</Note>}
        </>
      ),
    },
    {
      title: t('Order', '订单'),
      cell: ({ order_no }) =>
        order_no && (
          <Link href="/search" state={{ reference: order_no }} asChild>
            <Anchor inherit>{order_no}</Anchor>
          </Link>
        ),
    },
    {
      title: '',
      cell: ({ id, status }) =>
        status === 'available' && (
          <FormButton
            danger
            label={t('Void', '作废')}
            explanation={t(`Card ${id} goes off sale for good.`, `卡密 ${id} 将永久停售。`)}
            act={() => api.call('POST /cards/:id/void', { params: { id } })}
            onDone={onVoided}
          />
        ),
    },
  ];
}
