import { Checkbox } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Item } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { Fee, Limits, OnOff, Rate } from '../kit/cells.js';
import { DecimalField, Pair, plainDecimal } from '../kit/fields.js';
import { Section } from '../kit/page.js';
import { useSession } from '../kit/session.js';
import { Facts } from '../kit/values.js';

type PayoutChannel = Item<'GET /payout-channels'>;

export function PayoutTerms({ channelId }: { channelId: number }) {
  return (
    <Loaded query={api.useRead('GET /payout-channels')}>
      {({ items }) => items.map((channel) => channel.id === channelId && <Terms key={channel.id} channel={channel} />)}
    </Loaded>
  );
}

function Terms({ channel }: { channel: PayoutChannel }) {
  const { terms } = channel;
  return (
    <Section title={t('Paying out', '出款')} actions={<SetTermsButton channel={channel} />}>
      <Facts
        rows={[
          [t('Payouts', '出款'), <OnOff isOn={Boolean(terms?.is_enabled)} />],
          [
            t("Buyers' withdrawals", '买家提现'),
            <OnOff isOn={Boolean(terms?.is_enabled && terms.is_offered_to_buyers)} />,
          ],
          [t('Networks', '网络'), channel.networks.join(', ')],
          terms && [t('Exchange rate', '汇率'), <Rate of={channel.send_currency} rate={terms.exchange_rate} />],
          terms && [t('Withdrawal fee', '提现手续费'), <Fee terms={terms} />],
          terms && [t('Each withdrawal', '单笔限额'), <Limits terms={terms} />],
        ]}
      />
    </Section>
  );
}

function SetTermsButton({ channel: { id, terms, send_currency } }: { channel: PayoutChannel }) {
  const { currency } = useSession();

  return (
    <FormButton
      needs="owner"
      label={t('Set payout terms', '设置出款')}
      submitLabel={t('Save', '保存')}
      initial={{
        is_enabled: terms?.is_enabled ?? true,
        is_offered_to_buyers: terms?.is_offered_to_buyers ?? false,
        exchange_rate: plainDecimal(terms?.exchange_rate ?? ''),
        fee_percent: plainDecimal(terms?.fee_percent ?? '0'),
        fee_fixed: terms?.fee_fixed ?? '0.00',
        min_amount: terms?.min_amount ?? '1.00',
        max_amount: terms?.max_amount ?? '',
      }}
      fields={(form) => (
        <>
          <Checkbox
            label={t('Pay out through this channel', '允许通过该渠道出款')}
            description={t(
              'While it is off, payouts not yet sent fail and are released.',
              '关闭后，尚未发出的出款会失败并退回。',
            )}
            {...form.getInputProps('is_enabled', { type: 'checkbox' })}
          />
          <Checkbox
            label={t('Buyers may withdraw through it', '允许买家提现')}
            {...form.getInputProps('is_offered_to_buyers', { type: 'checkbox' })}
          />
          <DecimalField
            label={t('Exchange rate', '汇率')}
            description={t(
              `How many ${currency} for one ${send_currency}.`,
              `1 ${send_currency} 折合多少 ${currency}。`,
            )}
            required
            unit={currency}
            {...form.getInputProps('exchange_rate')}
          />
          <Pair>
            <DecimalField
              label={t('Fee, as a share', '手续费率')}
              required
              unit="%"
              {...form.getInputProps('fee_percent')}
            />
            <DecimalField
              label={t('Fee, fixed', '固定手续费')}
              required
              unit={currency}
              {...form.getInputProps('fee_fixed')}
            />
            <DecimalField
              label={t('Smallest withdrawal', '单笔最低')}
              required
              unit={currency}
              {...form.getInputProps('min_amount')}
            />
            <DecimalField
              label={t('Largest payout', '单笔最高')}
              unit={currency}
              {...form.getInputProps('max_amount')}
            />
          </Pair>
        </>
      )}
      act={(values) =>
        api.call('PUT /payout-channels/:id', {
          params: { id },
          body: { ...values, max_amount: values.max_amount || null },
        })
      }
    />
  );
}
