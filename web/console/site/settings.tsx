import { type Phrase, t } from '../../shared/language.js';
import { api } from '../api.js';
import { AccountSettings } from '../buyers/account-settings.js';
import { Page, PageTabs } from '../kit/page.js';
import { Backups } from './backups.js';
import { SettingsForm } from './settings-form.js';
import { Upkeep } from './upkeep.js';

export function Settings() {
  return (
    <Page title={t('Settings', '设置')} about={t('Only an owner can change these.', '只有店主可以修改。')}>
      <PageTabs
        tabs={[
          {
            name: 'shop',
            label: t('Shop', '店铺'),
            content: (
              <>
                <General />
                <Checkout />
                <AccountSettings />
                <Monitor />
              </>
            ),
          },
          { name: 'payouts', label: t('Payouts', '出款'), content: <PayoutLimits /> },
          { name: 'retention', label: t('Old records', '数据保留'), content: <Retention /> },
          { name: 'backups', label: t('Backups', '备份'), content: <Backups /> },
          { name: 'upkeep', label: t('Upkeep', '维护'), content: <Upkeep /> },
        ]}
      />
    </Page>
  );
}

function General() {
  return (
    <SettingsForm
      title={t('Name and time zone', '名称和时区')}
      query={api.useRead('GET /settings/general')}
      save={(body) => api.call('PUT /settings/general', { body })}
      settings={{
        site_name: { kind: 'text', label: ['Shop name', '店铺名称'] },
        time_zone: { kind: 'zone', label: ['Time zone', '时区'] },
        contact: {
          kind: 'lines',
          label: ['How buyers reach you', '联系方式'],
          hint: ['Every page of the shop shows it.', '显示在商店每个页面的底部。'],
          blank: ['Not shown', '不显示'],
        },
      }}
    />
  );
}

function Checkout() {
  return (
    <SettingsForm
      title={t('Checkout', '下单')}
      query={api.useRead('GET /settings/checkout')}
      save={(body) => api.call('PUT /settings/checkout', { body })}
      settings={{
        hold_minutes: {
          kind: 'whole',
          label: ['Minutes that an unpaid order holds its stock', '未付款订单锁定库存的分钟数'],
        },
        guests_may_buy: { kind: 'switch', label: ['Guests may buy without an account', '允许游客免注册购买'] },
        max_unpaid_orders_per_buyer: {
          kind: 'whole',
          label: ['Most unpaid orders for one buyer', '每位买家最多未付款订单数'],
        },
        max_unpaid_orders_per_address: {
          kind: 'whole',
          label: ['Most unpaid orders for one IP address', '每个 IP 最多未付款订单数'],
        },
        max_held_units_per_buyer: { kind: 'whole', label: ['Most units held for one buyer', '每位买家最多锁定件数'] },
        max_held_units_per_address: {
          kind: 'whole',
          label: ['Most units held for one IP address', '每个 IP 最多锁定件数'],
        },
      }}
    />
  );
}

function Monitor() {
  return (
    <SettingsForm
      title={t('When to open a case', '何时生成待办事项')}
      query={api.useRead('GET /settings/monitor')}
      save={(body) => api.call('PUT /settings/monitor', { body })}
      settings={{
        slow_purchase_minutes: {
          kind: 'whole',
          label: ['Minutes that a purchase may wait for its supplier', '采购等待供应商超过多少分钟'],
        },
        low_stock_threshold: {
          kind: 'whole',
          label: ['Stock is low at this many or fewer', '库存不高于多少件'],
          blank: ['Never', '不提醒'],
        },
      }}
    />
  );
}

function PayoutLimits() {
  return (
    <SettingsForm
      title={t('Approval and limits', '审批与限额')}
      query={api.useRead('GET /settings/payouts')}
      save={(body) => api.call('PUT /settings/payouts', { body })}
      settings={{
        approval_above: {
          kind: 'money',
          label: ['Approval is needed above', '超过此金额需要审批'],
          hint: [
            'By an operator who did not request it. Anything less is sent at once, unless it needs an owner.',
            '须由申请人以外的操作员批准。未超过的会立即汇出，须店主批准的除外。',
          ],
        },
        max_per_payout: { kind: 'money', label: ['Largest payout', '单笔上限'] },
        max_per_buyer_per_day: { kind: 'money', label: ['Most from one wallet in 24 hours', '每个钱包 24 小时上限'] },
        max_per_day: { kind: 'money', label: ['Most from the whole site in 24 hours', '全站 24 小时上限'] },
        unknown_case_minutes: {
          kind: 'whole',
          label: ['Minutes until an unknown outcome is a case', '结果未知多少分钟后生成待办'],
        },
        slow_case_hours: {
          kind: 'whole',
          label: ['Hours until an unfinished payout is a case', '受理后多少小时未完成则生成待办'],
        },
      }}
    />
  );
}

const days = (label: Phrase) => ({ kind: 'whole', label, blank: ['For ever', '永久保留'] }) as const;

function Retention() {
  return (
    <SettingsForm
      title={t('Days to keep records that have no more use', '无用记录的保留天数')}
      query={api.useRead('GET /settings/retention')}
      save={(body) => api.call('PUT /settings/retention', { body })}
      settings={{
        webhook_days: days(["Gateways' webhooks that were dealt with", '已处理的网关通知']),
        failed_callback_days: days(['Failed callback attempts', '失败的回调记录']),
        alert_days: days(['Alerts of closed cases', '已关闭事项的告警记录']),
        sign_in_days: days(['Expired sign-ins and tokens', '已过期的登录和令牌']),
        outbox_days: days(['Internal messages that a later one repeats', '已被后续消息取代的内部消息']),
      }}
    />
  );
}
