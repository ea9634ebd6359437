import { Alert, Anchor, Button, Paper, PasswordInput, Text, TextInput } from '@mantine/core';
import { Link, Redirect, useSearch } from 'wouter';
import { t } from '../../shared/language.js';
import { useAction } from '../../shared/use-action.js';
import { api } from '../api.js';
import { Form, useText } from '../parts/form.js';
import { Page } from '../parts/page.js';
import { Refused } from '../parts/refused.js';
import { mailLanguage, useMember } from './member.js';

export default function SignInPage({ isNew }: { isNew?: boolean }) {
  const search = useSearch();
  const { member } = useMember();
  const email = useText();
  const password = useText();
  const enter = useAction(() =>
    api.call(isNew ? 'POST /register' : 'POST /sign-in', {
      body: { email: email.value, password: password.value, language: mailLanguage() },
    }),
  );

  // Anyone can write a link to this page, so it leads on only to a plain path of the shop's own.
  const next = new URLSearchParams(search).get('next') ?? '';
  if (member) return <Redirect to={/^(\/[\w-]+)+$/.test(next) ? next : '/account'} replace />;

  const signIn = t('Sign in', '登录');
  const register = t('Create an account', '注册账户');
  return (
    <Page title={isNew ? register : signIn} width={420}>
      <Paper>
        <Form onSubmit={enter.run}>
          <TextInput label={t('Email', '邮箱')} type="email" autoComplete="username" required {...email} />
          <PasswordInput
            label={t('Password', '密码')}
            description={isNew && t('At least 8 characters', '至少 8 个字符')}
            autoComplete={isNew ? 'new-password' : 'current-password'}
            minLength={isNew ? 8 : undefined}
            maxLength={200}
            required
            {...password}
          />
          <Refused error={enter.error} />
          {enter.result && 'verification_required' in enter.result && (
            <Alert>
              {t('We have sent you an email. Open its link to finish.', '邮件已发送，请打开其中的链接完成注册。')}
            </Alert>
          )}
          <Button type="submit" loading={enter.busy}>
            {isNew ? register : signIn}
          </Button>
          {!isNew && (
            <Anchor component={Link} href="/account/forgot-password" size="sm" ta="center">
              {t('Forgot your password?', '忘记密码？')}
            </Anchor>
          )}
        </Form>
      </Paper>
      <Text size="sm" ta="center">
        {isNew ? t('Have an account? ', '已有账户？') : t('New here? ', '还没有账户？')}
        <Anchor component={Link} href={`${isNew ? '/sign-in' : '/register'}${search && `?${search}`}`} inherit fw={600}>
          {isNew ? signIn : register}
        </Anchor>
      </Text>
    </Page>
  );
}
