import { Image, PasswordInput, type PasswordInputProps, Stack, TextInput, type TextInputProps } from '@mantine/core';
import { useState } from 'react';
import { renderSVG } from 'uqr';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { DialogButton, FormButton } from '../kit/buttons.js';
import { OnOff } from '../kit/cells.js';
import { NewPasswordField } from '../kit/fields.js';
import { Form } from '../kit/form.js';
import { Actions, Page, Section } from '../kit/page.js';
import { ROLE_NAMES } from '../kit/session.js';
import { Copyable, Facts } from '../kit/values.js';
import { wordFor } from '../kit/words.js';
import { NewTokenButton, TokenTable } from './tokens.js';

export function Account() {
  return (
    <Page title={t('My account', '我的账号')}>
      <Loaded query={api.useRead('GET /me')}>
        {({ username, role, totp_enabled }) => (
          <Section>
            <Facts
              rows={[
                [t('Username', '用户名'), username],
                [t('Role', '角色'), wordFor(ROLE_NAMES, role)],
                [t('Two-step sign-in', '两步验证'), <OnOff isOn={totp_enabled} />],
              ]}
            />
            <Actions>
              <ChangePasswordButton />
              {totp_enabled ? (
                <TurnOffTotpButton />
              ) : (
                <DialogButton needs="read_only" label={t('Turn on two-step sign-in', '开启两步验证')}>
                  {(close) => <TurnOnTotp close={close} />}
                </DialogButton>
              )}
            </Actions>
          </Section>
        )}
      </Loaded>
      <Section title={t('Sign-ins and API tokens', '登录与 API 令牌')} actions={<NewTokenButton />}>
        <TokenTable />
      </Section>
    </Page>
  );
}

function CurrentPasswordField(props: PasswordInputProps) {
  return (
    <PasswordInput
      label={t('Current password', '当前密码')}
      required
      autoComplete="current-password"
      data-autofocus
      {...props}
    />
  );
}

function CodeField(props: TextInputProps) {
  return (
    <TextInput
      label={t('Code from the app', '验证器中的验证码')}
      required
      inputMode="numeric"
      autoComplete="one-time-code"
      {...props}
    />
  );
}

function ChangePasswordButton() {
  return (
    <FormButton
      needs="read_only"
      label={t('Change the password', '修改密码')}
      explanation={t('Your other sign-ins end.', '你在其他地方的登录会失效。')}
      initial={{ current_password: '', new_password: '', again: '' }}
      fields={(form) => {
        const { new_password, again } = form.values;
        const problem = again === new_password ? '' : t('The two passwords differ.', '两次输入的密码不一致。');
        return (
          <>
            <CurrentPasswordField {...form.getInputProps('current_password')} />
            <NewPasswordField {...form.getInputProps('new_password')} />
            <PasswordInput
              label={t('Type it again', '再次输入')}
              required
              autoComplete="new-password"
              ref={(input) => input?.setCustomValidity(problem)}
              {...form.getInputProps('again')}
            />
          </>
        );
      }}
      act={({ current_password, new_password }) =>
        api.call('POST /me/password', { body: { current_password, new_password } })
      }
    />
  );
}

function TurnOnTotp({ close }: { close(): void }) {
  const [begun, setBegun] = useState<Reply<'POST /me/totp'>>();

  if (!begun) {
    return (
      <Form
        key="password"
        needs="read_only"
        explanation={t(
          'Signing in will also need a code from an authenticator app.',
          '开启后，登录还需要验证器应用中的验证码。',
        )}
        initial={{ password: '' }}
        fields={(form) => <CurrentPasswordField {...form.getInputProps('password')} />}
        submitLabel={t('Next', '下一步')}
        act={(body) => api.call('POST /me/totp', { body })}
        doneMessage={false}
        onDone={setBegun}
        onCancel={close}
      />
    );
  }

  const qrCode = `data:image/svg+xml,${encodeURIComponent(renderSVG(begun.uri, { border: 3 }))}`;
  return (
    <Form
      key="code"
      needs="read_only"
      explanation={
        <Stack align="center" gap="xs">
          {t('Scan this with the app, or type in the key.', '用验证器应用扫码，或手动输入密钥。')}
          <Image src={qrCode} alt={t('QR code', '二维码')} w={220} h={220} />
          <Copyable text={begun.secret} />
        </Stack>
      }
      initial={{ code: '' }}
      fields={(form) => <CodeField autoFocus {...form.getInputProps('code')} />}
      submitLabel={t('Turn on', '开启')}
      act={(body) => api.call('POST /me/totp/enable', { body })}
      onDone={close}
      onCancel={close}
    />
  );
}

function TurnOffTotpButton() {
  return (
    <FormButton
      danger
      needs="read_only"
      label={t('Turn off two-step sign-in', '关闭两步验证')}
      initial={{ password: '', code: '' }}
      fields={(form) => (
        <>
          <CurrentPasswordField {...form.getInputProps('password')} />
          <CodeField {...form.getInputProps('code')} />
        </>
      )}
      act={(body) => api.call('POST /me/totp/disable', { body })}
    />
  );
}
