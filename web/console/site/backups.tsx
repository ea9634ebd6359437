import { Alert, Text } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { ActionButton } from '../kit/buttons.js';
import { Section } from '../kit/page.js';
import { Facts, Time } from '../kit/values.js';
import { SettingsForm } from './settings-form.js';

const REFRESH_MS = 5000;

export function Backups() {
  const query = api.useRead('GET /backups', undefined, { refetchInterval: REFRESH_MS });

  return (
    <>
      <Section
        title={t('Backups', '备份')}
        actions={
          <ActionButton
            needs="owner"
            label={t('Back up now', '立即备份')}
            disabled={!query.data?.folder}
            act={() => api.call('POST /backups')}
            doneMessage={t('The backup has started', '备份已开始')}
          />
        }
      >
        <Loaded query={query}>
          {({ folder, items: [latest], items }) =>
            folder ? (
              <>
                <Facts
                  rows={[
                    [t('Folder', '目录'), folder],
                    [
                      t('Latest', '最近一次'),
                      latest ? <Time key="at" at={latest.written_at} /> : t('None yet', '暂无'),
                    ],
                    latest && [t('File', '文件'), `${latest.name} (${Math.ceil(latest.bytes / 2 ** 20)} MB)`],
                    [t('Kept', '现有份数'), items.length],
                  ]}
                />
                <Text size="sm" c="dimmed">
                  {t(
                    'Copy them to another machine. They are of no use without the encryption key, so keep a copy of that too.',
                    '请把备份复制到另一台机器。没有加密密钥就无法恢复，请另行妥善保存密钥。',
                  )}
                </Text>
              </>
            ) : (
              <Alert color="yellow">
                {t(
                  'No backups are made. Set BACKUP_DIR, and start the site again.',
                  '当前不会备份。请设置 BACKUP_DIR 并重启站点。',
                )}
              </Alert>
            )
          }
        </Loaded>
      </Section>

      <SettingsForm
        title={t('Schedule', '定时备份')}
        query={api.useRead('GET /settings/backups')}
        save={(body) => api.call('PUT /settings/backups', { body })}
        settings={{
          interval_hours: {
            kind: 'whole',
            label: ['Hours between backups (0 is off)', '每隔多少小时备份（0 为关闭）'],
          },
          keep: { kind: 'whole', label: ['Backups to keep', '保留份数'] },
        }}
      />
    </>
  );
}
