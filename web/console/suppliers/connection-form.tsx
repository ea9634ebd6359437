import { Accordion, Checkbox, SimpleGrid, Stack, TextInput } from '@mantine/core';
import { useLocation } from 'wouter';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { DecimalField, SecretField } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import type { Connection } from './words.js';

function valuesOf(connection?: Connection) {
  return {
    name: connection?.name ?? '',
    site_url: connection?.site_url ?? '',
    api_key: connection?.api_key ?? '',
    api_secret: '',
    is_same_account: false,
    low_balance_threshold: connection?.low_balance_threshold ?? '',
    wants_callbacks: connection?.callback_url !== '',
    callback_url: connection?.callback_url ?? '',
    max_retries: String(connection?.max_retries ?? ''),
    retry_intervals: connection?.retry_intervals.join(', ') ?? '',
    requests_per_minute: String(connection?.requests_per_minute ?? ''),
    stale_after_minutes: String(connection?.stale_after_minutes ?? ''),
    sync_interval_minutes: String(connection?.sync_interval_minutes ?? ''),
  };
}

type Values = ReturnType<typeof valuesOf>;

const numberIn = (text: string) => (text === '' ? undefined : Number(text));

function bodyOf(values: Values) {
  return {
    name: values.name,
    site_url: values.site_url.trim(),
    api_key: values.api_key.trim(),
    low_balance_threshold: values.low_balance_threshold || null,
    callback_url: values.wants_callbacks ? values.callback_url || null : '',
    max_retries: numberIn(values.max_retries),
    retry_intervals: values.retry_intervals.match(/\d+/g)?.map(Number),
    requests_per_minute: numberIn(values.requests_per_minute),
    stale_after_minutes: numberIn(values.stale_after_minutes),
    sync_interval_minutes: numberIn(values.sync_interval_minutes),
  };
}

export function ConnectButton() {
  const [, navigate] = useLocation();

  async function connect(values: Values) {
    const { id } = await api.call('POST /connections', {
      body: { ...bodyOf(values), api_secret: values.api_secret.trim() },
    });
    // The connection is saved, so a failed test must not invite a second one. Its page shows what the test found.
    await api.call('POST /connections/:id/ping', { params: { id } }).catch(() => undefined);
    return id;
  }

  return (
    <FormButton
      primary
      label={t('Connect a supplier', '连接供应商')}
      submitLabel={t('Save and test', '保存并测试')}
      explanation={t(
        "Register on the supplier's site and apply for an API credential there. Paste it here once it is approved.",
        '请先在供应商的站点注册并申请 API 凭证，审核通过后填写到这里。',
      )}
      initial={valuesOf()}
      fields={(form) => <ConnectionFields form={form} />}
      act={connect}
      doneMessage={false}
      onDone={(id) => navigate(`/connections/${id}`)}
    />
  );
}

export function EditConnectionButton({ connection }: { connection: Connection }) {
  const params = { id: connection.id };

  async function save(values: Values) {
    const access = { api_secret: values.api_secret.trim() || undefined, is_same_account: values.is_same_account };
    await api.call('PATCH /connections/:id', { params, body: { ...bodyOf(values), ...access } });
    await api.call('POST /connections/:id/ping', { params });
  }

  return (
    <FormButton
      label={t('Edit', '编辑')}
      submitLabel={t('Save and test', '保存并测试')}
      initial={valuesOf(connection)}
      fields={(form) => <ConnectionFields form={form} saved={connection} />}
      act={save}
      doneMessage={t('Saved', '已保存')}
    />
  );
}

function ConnectionFields({ form, saved }: { form: FormState<Values>; saved?: Connection }) {
  const field = (name: keyof Values) => form.getInputProps(name);
  const tick = (name: keyof Values) => form.getInputProps(name, { type: 'checkbox' });
  const count = (name: keyof Values) => ({ ...field(name), type: 'number', min: 0, placeholder: t('Default', '默认') });
  const hasMoved = saved && (saved.api_key !== form.values.api_key || saved.site_url !== form.values.site_url);

  return (
    <>
      <TextInput label={t('Name', '名称')} required data-autofocus {...field('name')} />
      <TextInput
        label={t('Site address', '站点地址')}
        required
        type="url"
        placeholder="https://"
        {...field('site_url')}
      />
      <TextInput label="API Key" required autoComplete="off" {...field('api_key')} />
      <SecretField label="API Secret" required isSet={Boolean(saved)} {...field('api_secret')} />
      {hasMoved && (
        <Checkbox
          label={t('This is still the same account at the same supplier', '这仍是同一供应商的同一账户')}
          {...tick('is_same_account')}
        />
      )}
      <DecimalField
        label={t('Warn me when our balance there is below', '余额低于此数时提醒我')}
        unit={saved?.currency}
        {...field('low_balance_threshold')}
      />

      <Accordion variant="contained">
        <Accordion.Item value="advanced">
          <Accordion.Control fz="sm">{t('Retries, pace and callbacks', '重试、频率与回调')}</Accordion.Control>
          <Accordion.Panel>
            <Stack gap="sm">
              <SimpleGrid cols={{ base: 1, xs: 2 }} spacing="sm">
                <TextInput label={t('Most retries', '最大重试次数')} {...count('max_retries')} />
                <TextInput
                  label={t('Seconds between them', '重试间隔（秒）')}
                  placeholder="30, 60, 300"
                  {...field('retry_intervals')}
                />
                <TextInput label={t('Requests a minute', '每分钟请求数')} {...count('requests_per_minute')} />
                <TextInput label={t('Minutes between syncs', '同步间隔（分钟）')} {...count('sync_interval_minutes')} />
              </SimpleGrid>
              <TextInput
                label={t(
                  'Show as sold out after this many minutes of failed syncs',
                  '同步持续失败多少分钟后显示为售罄',
                )}
                {...count('stale_after_minutes')}
              />
              <Checkbox label={t('Ask for callbacks', '请求供应商回调')} {...tick('wants_callbacks')} />
              {form.values.wants_callbacks && (
                <TextInput
                  label={t('Callback address', '回调地址')}
                  placeholder={t("This site's own", '默认使用本站地址')}
                  {...field('callback_url')}
                />
              )}
            </Stack>
          </Accordion.Panel>
        </Accordion.Item>
      </Accordion>
    </>
  );
}
