import { Alert, Button, Paper, PasswordInput, TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import { useAction } from '../../shared/use-action.js';
import { api } from '../api.js';
import { Form, useText } from '../parts/form.js';
import { Refused } from '../parts/refused.js';
import type { Member } from './member.js';

export function Settings({ member }: { member: Member }) {
  const name = useText(member.name);
  const current = useText();
  const chosen = useText();

  const rename = useAction(() => api.call('PATCH /me', { body: { name: name.value } }));
  const changePassword = useAction(() =>
    api.call('POST /me/password', { body: { current_password: current.value, new_password: chosen.value } }),
  );

  return (
    <>
      <Paper>
        <Form onSubmit={rename.run}>
          <TextInput label={t('Email', '邮箱')} value={member.email ?? ''} variant="filled" readOnly />
          <TextInput label={t('Name', '昵称')} maxLength={100} {...name} />
          <Refused error={rename.error} />
          <Button type="submit" variant="default" loading={rename.busy} disabled={name.value.trim() === member.name}>
            {t('Save', '保存')}
          </Button>
        </Form>
      </Paper>

      <Paper>
        <Form onSubmit={changePassword.run}>
          <PasswordInput
            label={t('Current password', '当前密码')}
            autoComplete="current-password"
            required
            {...current}
          />
          <PasswordInput
            label={t('New password', '新密码')}
            description={t('At least 8 characters', '至少 8 个字符')}
            autoComplete="new-password"
            minLength={8}
            maxLength={200}
            required
            {...chosen}
          />
          <Refused error={changePassword.error} />
          {changePassword.result && (
            <Alert>{t('Changed. Your other devices are signed out.', '密码已修改，其他设备已退出登录。')}</Alert>
          )}
          <Button type="submit" variant="default" loading={changePassword.busy}>
            {t('Change password', '修改密码')}
          </Button>
        </Form>
      </Paper>
    </>
  );
}
