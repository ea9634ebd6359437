import { Anchor, Group, Paper, Text } from '@mantine/core';
import { Link } from 'wouter';
import { formatMoney, formatTime } from '../../shared/format.js';
import { type Phrase, t } from '../../shared/language.js';
import { Empty } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { orderPath } from '../orders/guest-orders.js';
import { Paged } from '../parts/paged.js';

const REASONS: Record<string, Phrase> = {
  purchase: ['Purchase', '购物消费'],
  payment: ['Payment received', '付款到账'],
  payment_shortfall_repaid: ['Shortfall repaid to the shop', '归还店铺补足的差额'],
  payment_shortfall: ['Shortfall made up by the shop', '店铺补足差额'],
  gift_card: ['Gift card', '礼品卡兑换'],
  wallet_part: ['Set aside for an order', '订单预扣'],
  wallet_part_returned: ['No longer set aside', '预扣退回'],
  imported_top_up: ['Top-up', '充值'],
  opening_balance: ['Opening balance', '期初余额'],
  refund: ['Refund', '退款'],
  adjustment: ['Adjustment by the shop', '店铺调整'],
  guest_credit: ['Credit from a guest order', '游客订单余额转入'],
  payout_hold: ['Withdrawal', '提现'],
  payout_release: ['Withdrawal returned', '提现退回'],
};

export function Statement() {
  return (
    <Paged
      name={['statement']}
      load={(before) => api.call('GET /wallet/statement', { query: { before, limit: 30 } })}
      empty={<Empty title={t('Nothing has gone in or out yet', '暂无余额变动')} />}
    >
      {(entries) => (
        <Paper className="rows">
          {entries.map((entry) => (
            <Entry key={entry.id} entry={entry} />
          ))}
        </Paper>
      )}
    </Paged>
  );
}

function Entry({ entry }: { entry: Reply<'GET /wallet/statement'>['items'][number] }) {
  const isIn = !entry.amount.startsWith('-');
  const reason = REASONS[entry.reason];
  return (
    <Group justify="space-between" align="flex-start" wrap="nowrap">
      <div>
        <Text fw={500}>{reason ? t(...reason) : entry.reason.replaceAll('_', ' ')}</Text>
        <Text size="xs" c="dimmed">
          {formatTime(entry.created_at)}
        </Text>
        {entry.order_no && (
          <Anchor component={Link} href={orderPath(entry.order_no)} size="xs">
            {entry.order_no}
          </Anchor>
        )}
      </div>
      <div style={{ flex: 'none', textAlign: 'right' }}>
        <Text fw={700} c={isIn ? 'var(--accent)' : undefined}>
          {`${isIn ? '+' : ''}${formatMoney(entry.amount)}`}
        </Text>
        <Text size="xs" c="dimmed">
          {t('Balance', '余额')} {formatMoney(entry.balance_after)}
        </Text>
      </div>
    </Group>
  );
}
