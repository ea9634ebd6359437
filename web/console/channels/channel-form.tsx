import { Checkbox, Fieldset, NativeSelect, Stack, TextInput } from '@mantine/core';
import { useLocation } from 'wouter';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { DialogButton } from '../kit/buttons.js';
import { EditButton } from '../kit/edit.js';
import { DecimalField, Pair, plainDecimal, SortField } from '../kit/fields.js';
import { Form, type FormState } from '../kit/form.js';
import { clearedValues, initialValues, submittedValues } from '../kit/json-schema.js';
import { SchemaFields } from '../kit/schema-fields.js';
import { useSession } from '../kit/session.js';
import { type Channel, type Gateway, useGateways } from './gateways.js';

const valuesOf = (gateway?: Gateway, channel?: Channel) => ({
  gateway: gateway?.name ?? '',
  name: channel?.name ?? '',
  settings: initialValues(gateway?.settings_schema ?? {}, channel?.settings),
  exchange_rate: plainDecimal(channel?.exchange_rate ?? ''),
  fee_percent: plainDecimal(channel?.fee_percent ?? '0'),
  fee_fixed: channel?.fee_fixed ?? '0.00',
  min_amount: channel?.min_amount ?? '0.01',
  max_amount: channel?.max_amount ?? '',
  gateway_fee_percent: plainDecimal(channel?.gateway_fee_percent ?? '0'),
  gateway_fee_fixed: channel?.gateway_fee_fixed ?? '0.00',
  // The API puts a lower position first, and every screen a higher sort order.
  position: String(-(channel?.position ?? 0)),
  is_enabled: channel?.is_enabled ?? true,
});

type Values = ReturnType<typeof valuesOf>;

const toBody = ({ gateway: _name, ...values }: Values, gateway?: Gateway, channel?: Channel) => ({
  ...values,
  settings: {
    ...clearedValues(gateway?.settings_schema ?? {}, values.settings, channel?.settings ?? {}),
    ...submittedValues(gateway?.settings_schema ?? {}, values.settings),
  },
  exchange_rate: values.exchange_rate || null,
  max_amount: values.max_amount || null,
  position: -Number(values.position),
});

function ChannelFields({ form, gateway, channel }: { form: FormState<Values>; gateway: Gateway; channel?: Channel }) {
  const { currency } = useSession();
  const coin = channel?.currency;
  const { takesFiatPrice, rate } = gateway.capabilities;
  // All that take a fiat price take yuan. For another currency, only a saved channel knows.
  const needsNoRate = takesFiatPrice && (coin ?? 'CNY') === currency;

  return (
    <>
      <TextInput label={t('Name that buyers see', '渠道名称（买家可见）')} required {...form.getInputProps('name')} />
      <Fieldset legend={t(`From your ${gateway.title} account`, `${gateway.title} 账户信息`)}>
        <Stack gap="sm">
          <SchemaFields
            schema={gateway.settings_schema}
            values={form.values.settings}
            secretsSet={channel?.secrets_set}
            onChange={(settings) => form.setValues({ settings })}
          />
        </Stack>
      </Fieldset>
      {!needsNoRate && (
        <DecimalField
          label={t('Exchange rate', '汇率')}
          description={t(
            `How many ${currency} for one ${coin ?? 'unit of what the gateway charges, such as one USDT'}.`,
            `1 ${coin ?? '单位网关币种（例如 1 USDT）'}折合多少 ${currency}。`,
          )}
          required={!rate && !takesFiatPrice}
          placeholder={
            rate
              ? t("Follow the gateway's rate", '跟随网关汇率')
              : takesFiatPrice
                ? t(`None if it takes ${currency}`, `网关支持 ${currency} 时无需填写`)
                : undefined
          }
          unit={currency}
          {...form.getInputProps('exchange_rate')}
        />
      )}
      <Pair>
        <DecimalField
          label={t("Buyer's fee, as a share", '买家手续费率')}
          required
          unit="%"
          {...form.getInputProps('fee_percent')}
        />
        <DecimalField
          label={t("Buyer's fee, fixed", '买家固定手续费')}
          required
          unit={currency}
          {...form.getInputProps('fee_fixed')}
        />
        <DecimalField
          label={t('Smallest payment', '单笔最低')}
          required
          unit={currency}
          {...form.getInputProps('min_amount')}
        />
        <DecimalField
          label={t('Largest payment', '单笔最高')}
          placeholder={t('No limit', '不限')}
          unit={currency}
          {...form.getInputProps('max_amount')}
        />
      </Pair>
      {!gateway.capabilities.reportsFee && (
        <Pair>
          <DecimalField
            label={t("Gateway's fee, as a share", '网关扣费比例')}
            description={t('What it keeps, for your profit figures.', '网关实际扣除的费用，用于计算利润。')}
            required
            unit="%"
            {...form.getInputProps('gateway_fee_percent')}
          />
          <DecimalField
            label={t("Gateway's fee, fixed", '网关每笔固定扣费')}
            description={t('Buyers do not pay these.', '不会向买家收取。')}
            required
            unit={currency}
            {...form.getInputProps('gateway_fee_fixed')}
          />
        </Pair>
      )}
      <SortField {...form.getInputProps('position')} />
      <Checkbox
        label={t('Buyers may pay through it', '允许买家使用')}
        {...form.getInputProps('is_enabled', { type: 'checkbox' })}
      />
    </>
  );
}

export function AddChannelButton() {
  const gateways = useGateways();
  return (
    <DialogButton primary needs="owner" size="lg" label={t('Add a channel', '添加支付渠道')}>
      {(close) => <Loaded query={gateways}>{({ items }) => <NewChannel gateways={items} close={close} />}</Loaded>}
    </DialogButton>
  );
}

function NewChannel({ gateways, close }: { gateways: Gateway[]; close(): void }) {
  const [, navigate] = useLocation();
  const named = (name: string) => gateways.find((gateway) => gateway.name === name);

  function fields(form: FormState<Values>) {
    const gateway = named(form.values.gateway);
    return (
      <>
        <NativeSelect
          label={t('Gateway', '支付网关')}
          required
          data-autofocus
          data={[
            { value: '', label: t('Choose…', '请选择…') },
            ...gateways.map(({ name, title }) => ({ value: name, label: title })),
          ]}
          value={form.values.gateway}
          onChange={({ target }) =>
            form.setValues({ gateway: target.value, settings: valuesOf(named(target.value)).settings })
          }
        />
        {gateway && <ChannelFields form={form} gateway={gateway} />}
      </>
    );
  }

  return (
    <Form
      initial={valuesOf()}
      fields={fields}
      submitLabel={t('Add', '添加')}
      act={(values) =>
        api.call('POST /channels', { body: { gateway: values.gateway, ...toBody(values, named(values.gateway)) } })
      }
      onDone={({ id }) => navigate(`/channels/${id}`)}
      onCancel={close}
    />
  );
}

export function EditChannelButton({ channel, gateway }: { channel: Channel; gateway: Gateway }) {
  return (
    <EditButton
      needs="owner"
      size="lg"
      title={channel.name}
      explanation={t('Payments under way keep their amounts.', '进行中的收款金额不受影响。')}
      initial={valuesOf(gateway, channel)}
      fields={(form) => <ChannelFields form={form} gateway={gateway} channel={channel} />}
      toBody={(values) => toBody(values, gateway, channel)}
      save={(body) => api.call('PATCH /channels/:id', { params: { id: channel.id }, body })}
    />
  );
}
