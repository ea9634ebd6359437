import { Button, Group, Select, Text, TextInput, ThemeIcon } from '@mantine/core';
import { IconCheck } from '@tabler/icons-react';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { recall, remember } from '../../shared/preferences.js';
import { api, type Reply } from '../api.js';
import { FormButton, LinkButton } from '../kit/buttons.js';
import { timeZoneOptions } from '../kit/choices.js';
import { Actions, Section } from '../kit/page.js';
import { useSession } from '../kit/session.js';
import { Note } from '../kit/values.js';

const HIDDEN = 'checklist-hidden';

function stepsOf(state: Reply<'GET /overview/checklist'>) {
  return [
    {
      isDone: state.has_settings,
      title: t('Name your shop', '设置店铺名称'),
      hint: t('Its time zone decides where each day begins.', '时区决定每天从几点开始统计。'),
      buttons: <NameButton />,
    },
    {
      isDone: state.has_goods,
      title: t('Put something on sale', '上架商品'),
      hint: t("Your own cards, or a supplier's goods.", '可以是自己的卡密，也可以是供应商的商品。'),
      buttons: (
        <>
          <LinkButton to="/products/new">{t('Add a product', '添加商品')}</LinkButton>
          <LinkButton to="/mappings?tab=browse">{t('Resell', '从供应商进货')}</LinkButton>
        </>
      ),
    },
    {
      isDone: state.has_channel,
      title: t('Take payments', '开通收款'),
      hint: t(
        'Until then guests cannot pay, and members only from wallets that you top up.',
        '开通前游客无法付款，会员也只能使用你为其充值的余额。',
      ),
      buttons: <LinkButton to="/channels">{t('Add a channel', '添加支付渠道')}</LinkButton>,
    },
    {
      isDone: state.has_alerts,
      title: t('Hear of trouble', '接收告警'),
      hint: t('Optional: get a message when an order needs you.', '可选：订单需要处理时通知你。'),
      buttons: <LinkButton to="/alerts">{t('Set up alerts', '设置告警')}</LinkButton>,
    },
    {
      isDone: state.has_sale,
      title: t('Make the first sale', '完成第一单'),
      hint: t('Try it yourself, as a buyer.', '以买家身份亲自试一次。'),
      buttons: (
        <Button component="a" href="/" target="_blank" size="xs" variant="default">
          {t('Open the shop', '打开商店')}
        </Button>
      ),
    },
  ];
}

export function Checklist() {
  const state = api.useRead('GET /overview/checklist').data;
  const [isHidden, setHidden] = useState(() => Boolean(recall(HIDDEN)));

  // A sale from a wallet does not show that guests can pay. A shop that sells only so may put the list away.
  if (!state || (state.has_sale && (state.has_channel || isHidden))) return null;

  function hide() {
    remember(HIDDEN, 'yes');
    setHidden(true);
  }
  const hideButton = state.has_sale && (
    <Button size="xs" variant="subtle" onClick={hide}>
      {t('Hide', '不再显示')}
    </Button>
  );

  return (
    <Section title={t('Steps to your first sale', '开店步骤')} actions={hideButton}>
      {stepsOf(state).map(({ isDone, title, hint, buttons }, index) => (
        <Group key={title} gap="sm" wrap="nowrap" align="flex-start">
          <ThemeIcon radius="xl" variant={isDone ? 'filled' : 'default'} fz="sm">
            {isDone ? <IconCheck size={16} role="img" aria-label={t('Done', '已完成')} /> : index + 1}
          </ThemeIcon>
          <Group flex={1} justify="space-between" gap={6} mih={28}>
            <div>
              <Text size="sm" fw={600} c={isDone ? 'dimmed' : undefined}>
                {title}
              </Text>
              {!isDone && <Note>{hint}</Note>}
            </div>
            {!isDone && <Actions>{buttons}</Actions>}
          </Group>
        </Group>
      ))}
    </Section>
  );
}

function NameButton() {
  const { siteName } = useSession();
  const localZone = Intl.DateTimeFormat().resolvedOptions().timeZone;

  return (
    <FormButton
      needs="owner"
      label={t('Set name and time zone', '设置名称和时区')}
      submitLabel={t('Save', '保存')}
      initial={{ site_name: siteName, time_zone: localZone }}
      fields={(form) => (
        <>
          <TextInput label={t('Shop name', '店铺名称')} required data-autofocus {...form.getInputProps('site_name')} />
          <Select
            label={t('Time zone', '时区')}
            searchable
            allowDeselect={false}
            data={timeZoneOptions(localZone)}
            {...form.getInputProps('time_zone')}
          />
        </>
      )}
      act={async (named) =>
        api.call('PUT /settings/general', { body: { ...(await api.call('GET /settings/general')), ...named } })
      }
    />
  );
}
