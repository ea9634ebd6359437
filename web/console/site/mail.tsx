import { NativeSelect, Text, TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { Pair, SecretField, WholeField } from '../kit/fields.js';
import { Section } from '../kit/page.js';
import { Facts } from '../kit/values.js';
import { type Glossary, optionsOf, wordFor } from '../kit/words.js';
import { MESSAGE_LANGUAGES, requireSent } from './messages.js';

const SECURITIES: Glossary = {
  tls: ['TLS', 'TLS'],
  starttls: ['STARTTLS', 'STARTTLS'],
  none: ['Not encrypted', '不加密'],
};

export function MailServer() {
  return (
    <Loaded query={api.useRead('GET /settings/smtp')}>
      {(smtp) => (
        <Section
          title={t('Mail server', '邮件服务器')}
          actions={
            <>
              {smtp.host && <TestMailButton />}
              <SetUpButton smtp={smtp} />
            </>
          }
        >
          {smtp.host ? (
            <Facts
              rows={[
                [t('Server', '服务器'), `${smtp.host}:${smtp.port} · ${wordFor(SECURITIES, smtp.security)}`],
                [t('Username', '用户名'), smtp.username || null],
                [t('Sender', '发件地址'), smtp.from_address],
              ]}
            />
          ) : (
            <Text size="sm" c="dimmed">
              {t('None is set, so neither buyers nor you get any email.', '尚未设置，买家和你都不会收到邮件。')}
            </Text>
          )}
        </Section>
      )}
    </Loaded>
  );
}

function SetUpButton({ smtp }: { smtp: Reply<'GET /settings/smtp'> }) {
  return (
    <FormButton
      needs="owner"
      label={t('Set the mail server', '设置邮件服务器')}
      submitLabel={t('Save', '保存')}
      initial={{ ...smtp, host: smtp.host ?? '', from_address: smtp.from_address ?? '', password: '' }}
      fields={(form) => (
        <>
          <TextInput
            label={t('Host', '服务器地址')}
            description={t('Leave it blank to send no mail.', '留空则不发送邮件。')}
            data-autofocus
            {...form.getInputProps('host')}
          />
          <Pair>
            <WholeField label={t('Port', '端口')} required min={1} max={65_535} {...form.getInputProps('port')} />
            <NativeSelect
              label={t('Encryption', '加密方式')}
              data={optionsOf(SECURITIES)}
              {...form.getInputProps('security')}
            />
          </Pair>
          <TextInput label={t('Username', '用户名')} autoComplete="off" {...form.getInputProps('username')} />
          <SecretField
            label={t('Password', '密码')}
            isSet={Boolean(smtp.host && smtp.username)}
            {...form.getInputProps('password')}
          />
          <TextInput
            type="email"
            label={t('Sender', '发件地址')}
            required={Boolean(form.values.host)}
            {...form.getInputProps('from_address')}
          />
          <NativeSelect
            label={t('Language, for buyers who chose none', '默认邮件语言')}
            data={MESSAGE_LANGUAGES}
            {...form.getInputProps('language')}
          />
        </>
      )}
      act={({ host, port, from_address, password, ...rest }) =>
        api.call('PUT /settings/smtp', {
          body: {
            ...rest,
            host: host.trim() || null,
            port: Number(port),
            from_address: from_address || null,
            password: password || undefined,
          },
        })
      }
    />
  );
}

function TestMailButton() {
  return (
    <FormButton
      needs="owner"
      label={t('Send a test mail', '发送测试邮件')}
      initial={{ to: '' }}
      fields={(form) => (
        <TextInput type="email" label={t('To', '收件地址')} required data-autofocus {...form.getInputProps('to')} />
      )}
      act={(body) => api.call('POST /settings/smtp/test', { body }).then(requireSent)}
      doneMessage={t('The test mail was sent', '测试邮件已发送')}
    />
  );
}
