import { Group, NativeSelect, Text, TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { DecimalField } from '../kit/fields.js';
import { Filters, SelectFilter, useFilters } from '../kit/filters.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Money, Time } from '../kit/values.js';
import { idsOf, useCounterparties } from './counterparties.js';

export function Movements() {
  const counterparties = useCounterparties();
  const list = usePaged('GET /balance-movements', { query: idsOf(useFilters().text('account')) });
  const accountLabel = t('Account', '账户');

  return (
    <>
      <Text size="sm" c="dimmed">
        {t(
          'Record what you top up or withdraw at a supplier or a gateway, so that its balance still agrees. No money moves.',
          '在供应商或网关处充值、提现后请在此登记，余额才能对得上。登记不会产生任何转账。',
        )}
      </Text>
      <Group justify="space-between" align="flex-end">
        <Filters>
          <SelectFilter name="account" label={accountLabel} options={counterparties} />
        </Filters>
        <FormButton
          label={t('Record one', '登记')}
          initial={{ account: '', amount: '', note: '' }}
          fields={(form) => (
            <>
              <NativeSelect
                required
                label={accountLabel}
                data={['', ...counterparties]}
                {...form.getInputProps('account')}
              />
              <DecimalField
                required
                inputMode="text"
                label={t('Amount', '金额')}
                description={t(
                  "In that account's currency. A withdrawal is negative.",
                  '按该账户的币种填写，提现填负数。',
                )}
                {...form.getInputProps('amount')}
              />
              <TextInput required label={t('Note', '备注')} {...form.getInputProps('note')} />
            </>
          )}
          act={({ account, ...movement }, idempotency_key) =>
            api.call('POST /balance-movements', { body: { ...movement, ...idsOf(account), idempotency_key } })
          }
        />
      </Group>
      <PagedTable
        list={list}
        columns={[
          {
            title: accountLabel,
            cell: ({ account }) => counterparties.find(({ value }) => value === account)?.label ?? account,
          },
          { title: t('Amount', '金额'), right: true, cell: ({ amount }) => <Money amount={amount} currency={null} /> },
          { title: t('Note', '备注'), cell: ({ note }) => note },
          { title: t('By', '登记人'), cell: ({ recorded_by }) => recorded_by },
          { title: t('When', '时间'), right: true, cell: ({ created_at }) => <Time at={created_at} /> },
        ]}
      />
    </>
  );
}
