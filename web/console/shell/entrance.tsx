import { Code, Group, Paper, PasswordInput, Stack, Text, TextInput, Title } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { LanguageSwitch } from '../../shared/language-switch.js';
import { hasCode } from '../../shared/request.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { Form } from '../kit/form.js';
import { Note } from '../kit/values.js';

export function Entrance() {
  return (
    <Stack component="main" mih="100dvh" justify="center" align="center" p="md">
      <Stack w="100%" maw={400}>
        <Group justify="space-between">
          <Text fw={700} size="lg">
            Waystation
          </Text>
          <LanguageSwitch />
        </Group>
        <Paper withBorder p="lg">
          <Stack>
            <Loaded query={api.useRead('GET /setup')}>{({ needed }) => (needed ? <SetUp /> : <SignIn />)}</Loaded>
          </Stack>
        </Paper>
      </Stack>
    </Stack>
  );
}

const usernameField = () => ({
  label: t('Username', '用户名'),
  required: true,
  autoComplete: 'username',
  autoCapitalize: 'none',
});

function SetUp() {
  async function create({ again, ...body }: { token: string; username: string; password: string; again: string }) {
    if (again !== body.password) throw new Error(t('The two passwords differ.', '两次输入的密码不一致。'));
    await api.call('POST /setup', { body: { ...body, time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone } });
  }

  return (
    <>
      <Title order={1} size="h3">
        {t("Create the owner's account", '创建店主账号')}
      </Title>
      <Form
        initial={{ token: '', username: '', password: '', again: '' }}
        fields={(form) => (
          <>
            <TextInput
              label={t('Setup token', '初始化令牌')}
              description={t('The terminal showed it at the first start.', '首次启动时显示在终端中。')}
              required
              autoFocus
              autoComplete="off"
              {...form.getInputProps('token')}
            />
            <TextInput {...usernameField()} {...form.getInputProps('username')} />
            <PasswordInput
              label={t('Password', '密码')}
              description={t('At least 8 characters', '至少 8 个字符')}
              required
              minLength={8}
              autoComplete="new-password"
              {...form.getInputProps('password')}
            />
            <PasswordInput
              label={t('Type it again', '再次输入')}
              required
              autoComplete="new-password"
              {...form.getInputProps('again')}
            />
          </>
        )}
        act={create}
        submitLabel={t('Create and sign in', '创建并登录')}
        doneMessage={false}
      />
      <Note>
        {t('Lost the token? On the server, run ', '令牌丢了？请在服务器上运行 ')}
        <Code>waystation operators create NAME --role owner</Code>
      </Note>
    </>
  );
}

function SignIn() {
  const [needsCode, setNeedsCode] = useState(false);

  async function signIn({ code, ...account }: { username: string; password: string; code: string }) {
    try {
      await api.call('POST /sign-in', { body: { ...account, code: code || undefined } });
    } catch (error) {
      if (!hasCode(error, 'code_required')) throw error;
      setNeedsCode(true);
    }
  }

  return (
    <>
      <Title order={1} size="h3">
        {t('Sign in to the console', '登录管理后台')}
      </Title>
      <Form
        initial={{ username: '', password: '', code: '' }}
        fields={(form) => (
          <>
            <TextInput {...usernameField()} autoFocus {...form.getInputProps('username')} />
            <PasswordInput
              label={t('Password', '密码')}
              required
              autoComplete="current-password"
              {...form.getInputProps('password')}
            />
            {needsCode && (
              <TextInput
                label={t('Code from your authenticator', '验证器中的动态码')}
                description={t('Lost it? Enter a recovery code.', '验证器丢失时，可输入恢复码。')}
                required
                autoFocus
                autoCapitalize="none"
                autoComplete="one-time-code"
                {...form.getInputProps('code')}
              />
            )}
          </>
        )}
        act={signIn}
        submitLabel={t('Sign in', '登录')}
        doneMessage={false}
      />
    </>
  );
}
