import { ActionIcon, Menu } from '@mantine/core';
import { IconUserCircle } from '@tabler/icons-react';
import { Link } from 'wouter';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { notifyFailure } from '../kit/notify.js';
import { ROLE_NAMES, useSession } from '../kit/session.js';

// A fresh page holds nothing that this operator was shown.
const signOut = () => api.call('POST /sign-out').then(() => window.location.assign('/admin'), notifyFailure);

export function AccountMenu() {
  const { username, role, temporalUrl } = useSession();

  return (
    <Menu position="bottom-end" width={220} shadow="md">
      <Menu.Target>
        <ActionIcon variant="subtle" color="gray" size="lg" aria-label={t('Account', '账号')}>
          <IconUserCircle stroke={1.6} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Label>
          {username} · {t(...ROLE_NAMES[role])}
        </Menu.Label>
        <Menu.Item component={Link} href="/account">
          {t('My account', '我的账号')}
        </Menu.Item>
        <Menu.Item component="a" href="/" target="_blank">
          {t('Open the shop', '打开商店')}
        </Menu.Item>
        {temporalUrl && (
          <Menu.Item component="a" href={temporalUrl} target="_blank" rel="noreferrer">
            {t('Open the Temporal UI', '打开 Temporal UI')}
          </Menu.Item>
        )}
        <Menu.Divider />
        <Menu.Item onClick={signOut}>{t('Sign out', '退出登录')}</Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}
