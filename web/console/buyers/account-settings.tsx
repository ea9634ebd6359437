import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { SettingsForm } from '../site/settings-form.js';

export function AccountSettings() {
  return (
    <SettingsForm
      title={t("Members' accounts", '会员账户')}
      query={api.useRead('GET /settings/accounts')}
      save={(body) => api.call('PUT /settings/accounts', { body })}
      settings={{
        require_verified_email: {
          kind: 'switch',
          label: ['Members must verify their email', '会员必须验证邮箱'],
          hint: [
            'Needs a mail server. Those who have not are signed out, and get a link when they sign in.',
            '需先配置邮件服务器。未验证的会员会被登出，再次登录时将收到验证链接。',
          ],
        },
      }}
    />
  );
}
