import { NativeSelect, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { CaseAction } from '../cases/case-action.js';
import { FormButton } from '../kit/buttons.js';
import { DecimalField, ReasonField } from '../kit/fields.js';
import { Section } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { useSession } from '../kit/session.js';
import { Money, Note, Time, To } from '../kit/values.js';
import { wordFor } from '../kit/words.js';
import { RequestPayoutButton } from '../payouts/request.js';
import { type Buyer, nameOf, WALLET_REASONS } from './words.js';

export function Wallet({ buyer }: { buyer: Buyer }) {
  const statement = usePaged('GET /buyers/:id/wallet/statement', { params: { id: buyer.id } });
  const hasMoney = Number(buyer.balance) > 0;
  const about = (
    <>
      {nameOf(buyer)} · {t('Balance', '余额')} <Money amount={buyer.balance} />
    </>
  );

  return (
    <Section
      title={t('Wallet', '钱包')}
      actions={
        <>
          <AdjustButton buyerId={buyer.id} about={about} />
          {hasMoney && (
            <RequestPayoutButton label={t('Pay out', '出款')} about={about} source={{ buyer_id: buyer.id }} />
          )}
          {hasMoney && buyer.kind === 'guest' && (
            <CaseAction name="move_credit" path={`/guests/${buyer.id}/move-credit`} about={about} />
          )}
        </>
      }
    >
      <Text size="xl" fw={600}>
        <Money amount={buyer.balance} />
      </Text>
      <PagedTable
        list={statement}
        empty={t('Nothing has gone in or out yet', '暂无余额变动')}
        columns={[
          {
            title: t('What', '事由'),
            cell: ({ reason, memo }) => (
              <>
                {wordFor(WALLET_REASONS, reason)}
                <Note>{memo}</Note>
              </>
            ),
          },
          {
            title: t('Order', '订单'),
            cell: ({ order_id, order_no }) => order_id && <To to={`/orders/${order_id}`}>{order_no}</To>,
          },
          { title: t('Time', '时间'), cell: ({ created_at }) => <Time at={created_at} /> },
          { title: t('Amount', '金额'), right: true, cell: ({ amount }) => <Money amount={amount} /> },
          { title: t('Balance', '余额'), right: true, cell: ({ balance_after }) => <Money amount={balance_after} /> },
        ]}
      />
    </Section>
  );
}

function AdjustButton({ buyerId, about }: { buyerId: number; about: ReactNode }) {
  const { currency } = useSession();

  return (
    <FormButton
      label={t('Adjust the balance', '调整余额')}
      about={about}
      explanation={t('The buyer sees the amount, but not your reason.', '买家能看到金额，但看不到原因。')}
      initial={{ sign: '', amount: '', reason: '' }}
      fields={(form) => (
        <>
          <NativeSelect
            label={t('Direction', '方式')}
            data={[
              { value: '', label: t('Add to the wallet', '增加余额') },
              { value: '-', label: t('Take from the wallet', '扣减余额') },
            ]}
            {...form.getInputProps('sign')}
          />
          <DecimalField
            label={t('Amount', '金额')}
            required
            unit={currency}
            pattern="\d+(\.\d{1,2})?"
            data-autofocus
            {...form.getInputProps('amount')}
          />
          <ReasonField {...form.getInputProps('reason')} />
        </>
      )}
      act={({ sign, amount, reason }, idempotency_key) =>
        api.call('POST /buyers/:id/wallet/adjustments', {
          params: { id: buyerId },
          body: { amount: sign + amount, reason, idempotency_key },
        })
      }
    />
  );
}
