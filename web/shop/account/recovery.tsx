import { Alert, Anchor, Button, Paper, PasswordInput, Text, TextInput } from '@mantine/core';
import { Link, Redirect } from 'wouter';
import { useLocationProperty } from 'wouter/use-browser-location';
import { t } from '../../shared/language.js';
import { hasCode } from '../../shared/request.js';
import { Loaded } from '../../shared/states.js';
import { useAction } from '../../shared/use-action.js';
import { api, useSite } from '../api.js';
import { Form, useText } from '../parts/form.js';
import { Page } from '../parts/page.js';
import { Refused } from '../parts/refused.js';
import { mailLanguage } from './member.js';

export function ForgotPasswordPage() {
  const email = useText();
  const ask = useAction(() =>
    api.call('POST /password-reset', { body: { email: email.value, language: mailLanguage() } }),
  );

  const form = (
    <Paper>
      <Form onSubmit={ask.run}>
        <TextInput label={t('Email', '邮箱')} type="email" autoComplete="username" required {...email} />
        <Refused error={ask.error} />
        {ask.result && (
          <Alert>
            {t(
              'If this address has an account, a link is on its way. It works for an hour.',
              '如果该邮箱已注册，我们已发送重置链接，一小时内有效。',
            )}
          </Alert>
        )}
        <Button type="submit" loading={ask.busy}>
          {t('Send me a link', '发送重置链接')}
        </Button>
      </Form>
    </Paper>
  );

  return (
    <Page title={t('Forgot your password?', '找回密码')} width={420}>
      <Loaded query={api.useRead('GET /session')}>{({ sends_mail }) => (sends_mail ? form : <WhomToAsk />)}</Loaded>
    </Page>
  );
}

function WhomToAsk() {
  const site = useSite();
  return (
    <Alert color="orange">
      {t(
        `This shop sends no email. Ask ${site?.name ?? 'the shop'} to set a new password for you.`,
        `本店未开通邮件服务，请联系${site?.name ?? '店铺'}为你重置密码。`,
      )}
      {site?.contact && (
        <Text size="sm" mt="xs" style={{ whiteSpace: 'pre-wrap' }}>
          {site.contact}
        </Text>
      )}
    </Alert>
  );
}

/** Where a mailed link leads. Its token is in the fragment, which browsers send to no server. */
export function MailedLinkPage({ isReset }: { isReset: boolean }) {
  const token = useLocationProperty(() => /^#(\w+)/.exec(location.hash)?.[1] ?? '-');
  const password = useText();
  const enter = useAction(() =>
    api.call(isReset ? 'POST /password-reset/confirm' : 'POST /verify-email', {
      body: { token, password: password.value },
    }),
  );
  if (enter.result) return <Redirect to="/account" replace />;

  return (
    <Page title={isReset ? t('Choose a new password', '设置新密码') : t('Confirm your email', '验证邮箱')} width={420}>
      <Paper>
        <Form onSubmit={enter.run}>
          <PasswordInput
            label={isReset ? t('New password', '新密码') : t('Password', '密码')}
            description={
              isReset
                ? t('At least 8 characters', '至少 8 个字符')
                : t('The one that you chose for this account', '请输入注册时设置的密码')
            }
            autoComplete={isReset ? 'new-password' : 'current-password'}
            minLength={isReset ? 8 : undefined}
            maxLength={200}
            required
            {...password}
          />
          <Refused error={enter.error} />
          <Button type="submit" loading={enter.busy}>
            {t('Confirm and sign in', '确认并登录')}
          </Button>
        </Form>
      </Paper>
      {hasCode(enter.error, 'invalid_link') && (
        <Anchor component={Link} href={isReset ? '/account/forgot-password' : '/sign-in'} size="sm" ta="center">
          {isReset ? t('Ask for a new link', '重新获取链接') : t('Sign in or register again', '重新登录或注册')}
        </Anchor>
      )}
    </Page>
  );
}
