import {
  Alert,
  Button,
  Code,
  Group,
  Image,
  PasswordInput,
  type PasswordInputProps,
  Stack,
  TextInput,
  type TextInputProps,
} from '@mantine/core';
import { useState } from 'react';
import { renderSVG } from 'uqr';
import { t } from '../../shared/language.js';
import { saveFile } from '../../shared/request.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { DialogButton, FormButton } from '../kit/buttons.js';
import { OnOff } from '../kit/cells.js';
import { NewPasswordField } from '../kit/fields.js';
import { Form, type FormState } from '../kit/form.js';
import { Actions, Page, Section } from '../kit/page.js';
import { ROLE_NAMES } from '../kit/session.js';
import { Copyable, Facts } from '../kit/values.js';
import { wordFor } from '../kit/words.js';
import { NewTokenButton, TokenTable } from './tokens.js';

export function Account() {
  const codesLeft = api.useRead('GET /me/recovery-codes').data?.left;
  // Kept here, because turning two-step sign-in on redraws the buttons.
  const [codes, setCodes] = useState<string[]>();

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
                totp_enabled && [t('Recovery codes left', '剩余恢复码'), codesLeft],
              ]}
            />
            <Actions>
              <ChangePasswordButton />
              {totp_enabled ? (
                <>
                  <NewCodesButton onCodes={setCodes} />
                  <TurnOffTotpButton />
                </>
              ) : (
                <DialogButton needs="read_only" label={t('Turn on two-step sign-in', '开启两步验证')}>
                  {(close) => <TurnOnTotp close={close} onCodes={setCodes} />}
                </DialogButton>
              )}
            </Actions>
            {codes && totp_enabled && <RecoveryCodes codes={codes} onSaved={() => setCodes(undefined)} />}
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
      autoCapitalize="none"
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

function TurnOnTotp({ close, onCodes }: { close(): void; onCodes(codes: string[]): void }) {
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
      onDone={({ recovery_codes }) => {
        onCodes(recovery_codes);
        close();
      }}
      onCancel={close}
    />
  );
}

function RecoveryCodes({ codes, onSaved }: { codes: string[]; onSaved(): void }) {
  const text = codes.join('\n');
  return (
    <Alert color="orange" title={t('Keep these recovery codes', '请保存这些恢复码')}>
      <Stack gap="xs">
        {t(
          'If you lose the authenticator, each signs you in once. They are shown only now.',
          '验证器丢失时，每个恢复码可用于登录一次。恢复码只显示这一次。',
        )}
        <Code block>{text}</Code>
        <Group gap="xs">
          <Button size="xs" variant="default" onClick={() => saveFile('recovery-codes.txt', new Blob([text]))}>
            {t('Download', '下载')}
          </Button>
          <Button size="xs" onClick={onSaved}>
            {t('I have saved them', '我已保存')}
          </Button>
        </Group>
      </Stack>
    </Alert>
  );
}

const BOTH_STEPS = {
  needs: 'read_only',
  initial: { password: '', code: '' },
  fields: (form: FormState<{ password: string; code: string }>) => (
    <>
      <CurrentPasswordField {...form.getInputProps('password')} />
      <CodeField description={t('Or a recovery code', '也可输入恢复码')} {...form.getInputProps('code')} />
    </>
  ),
} as const;

function NewCodesButton({ onCodes }: { onCodes(codes: string[]): void }) {
  return (
    <FormButton
      {...BOTH_STEPS}
      label={t('New recovery codes', '重新生成恢复码')}
      explanation={t('The old ones stop working.', '旧的恢复码将全部失效。')}
      act={(body: { password: string; code: string }) => api.call('POST /me/recovery-codes', { body })}
      onDone={({ recovery_codes }) => onCodes(recovery_codes)}
    />
  );
}

function TurnOffTotpButton() {
  return (
    <FormButton
      {...BOTH_STEPS}
      danger
      label={t('Turn off two-step sign-in', '关闭两步验证')}
      act={(body: { password: string; code: string }) => api.call('POST /me/totp/disable', { body })}
    />
  );
}
