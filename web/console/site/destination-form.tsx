import { Checkbox, MultiSelect, NativeSelect, TextInput } from '@mantine/core';
import { language, t } from '../../shared/language.js';
import { api, type Body, type Item } from '../api.js';
import { CASE_KINDS } from '../cases/words.js';
import { FormButton } from '../kit/buttons.js';
import { EditButton } from '../kit/edit.js';
import { Pair, SecretField } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { type Glossary, optionsOf } from '../kit/words.js';
import { MESSAGE_LANGUAGES } from './messages.js';

export type Destination = Item<'GET /alert-destinations'>;

export const TARGET_TYPES: Glossary = {
  telegram: ['Telegram', 'Telegram'],
  email: ['Email', '邮件'],
  webhook: ['Webhook', 'Webhook'],
};

const BLANK_TARGET = {
  type: 'telegram' as Destination['target']['type'],
  url: '',
  chat_id: '',
  api_base_url: '',
  to: '',
  secret: '',
};

const valuesOf = (destination?: Destination) => ({
  name: destination?.name ?? '',
  language: destination?.language ?? (language() === 'en' ? 'en' : 'zh'),
  kinds: destination?.kinds ?? [],
  is_enabled: destination?.is_enabled ?? true,
  target: { ...BLANK_TARGET, ...destination?.target } as typeof BLANK_TARGET,
});

type Values = ReturnType<typeof valuesOf>;

function targetOf({
  type,
  url,
  chat_id,
  api_base_url,
  to,
  ...rest
}: Values['target']): Body<'POST /alert-destinations'>['target'] {
  const secret = rest.secret || undefined;
  if (type === 'email') return { type, to };
  return type === 'webhook'
    ? { type, url, secret }
    : { type, chat_id, secret, api_base_url: api_base_url || undefined };
}

const toBody = ({ target, kinds, ...values }: Values) => ({
  ...values,
  kinds: kinds.length > 0 ? kinds : null,
  target: targetOf(target),
});

function DestinationFields({ form, saved }: { form: FormState<Values>; saved?: Destination }) {
  const { type } = form.values.target;
  const secret = { required: true, isSet: saved?.target.type === type, ...form.getInputProps('target.secret') };

  return (
    <>
      <TextInput label={t('Name', '名称')} required autoComplete="off" data-autofocus {...form.getInputProps('name')} />
      <Pair>
        <NativeSelect
          label={t('Send by', '发送方式')}
          data={optionsOf(TARGET_TYPES)}
          {...form.getInputProps('target.type')}
        />
        <NativeSelect label={t('Language', '语言')} data={MESSAGE_LANGUAGES} {...form.getInputProps('language')} />
      </Pair>
      {type === 'telegram' && (
        <>
          <SecretField label={t("The bot's token", '机器人 Token')} {...secret} />
          <TextInput
            label="Chat ID"
            description={t('A number, or @channelname.', '数字，或 @频道名。')}
            required
            {...form.getInputProps('target.chat_id')}
          />
          <TextInput
            type="url"
            label={t('Bot API address', 'Bot API 地址')}
            placeholder={t("Telegram's own", '默认使用官方地址')}
            {...form.getInputProps('target.api_base_url')}
          />
        </>
      )}
      {type === 'email' && (
        <TextInput
          type="email"
          label={t('Email', '邮箱')}
          description={t('It needs a mail server.', '需要先设置邮件服务器。')}
          required
          {...form.getInputProps('target.to')}
        />
      )}
      {type === 'webhook' && (
        <>
          <TextInput type="url" label="URL" required {...form.getInputProps('target.url')} />
          <SecretField
            label={t('Signing secret', '签名密钥')}
            description={t('At least 16 characters.', '至少 16 个字符。')}
            {...secret}
          />
        </>
      )}
      <MultiSelect
        label={t('Kinds of case', '事项类型')}
        placeholder={form.values.kinds.length === 0 ? t('All', '全部') : undefined}
        searchable
        data={optionsOf(CASE_KINDS)}
        {...form.getInputProps('kinds')}
      />
      <Checkbox label={t('Send alerts here', '启用')} {...form.getInputProps('is_enabled', { type: 'checkbox' })} />
    </>
  );
}

export function AddDestinationButton() {
  return (
    <FormButton
      needs="owner"
      label={t('Add a destination', '添加接收方')}
      submitLabel={t('Add', '添加')}
      initial={valuesOf()}
      fields={(form) => <DestinationFields form={form} />}
      act={(values) => api.call('POST /alert-destinations', { body: toBody(values) })}
    />
  );
}

export function EditDestinationButton({ destination }: { destination: Destination }) {
  return (
    <EditButton
      needs="owner"
      initial={valuesOf(destination)}
      fields={(form) => <DestinationFields form={form} saved={destination} />}
      toBody={toBody}
      save={(body) => api.call('PATCH /alert-destinations/:id', { params: { id: destination.id }, body })}
    />
  );
}
