import { Anchor, Button, Group, Paper, Stack, Text } from '@mantine/core';
import { formatTime } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { useAction } from '../../shared/use-action.js';
import type { Reply } from '../api.js';
import { Fact, Price, Status, type StatusLook } from '../parts/facts.js';
import { Refused } from '../parts/refused.js';
import { networkName } from './payout-form.js';

type Withdrawal = Reply<'GET /withdrawals/:reference'>;

const LOOKS: Record<Withdrawal['status'], StatusLook> = {
  awaiting_approval: ['orange', 'Awaiting approval', '待审核'],
  processing: ['blue', 'Being sent', '转出中'],
  paid: ['teal', 'Sent', '已转出'],
  failed: ['red', 'Failed, money returned', '失败，已退回'],
  rejected: ['red', 'Rejected, money returned', '已驳回并退回'],
  canceled: ['gray', 'Canceled', '已取消'],
};

export function PayoutView({ payout, ...props }: { payout: Withdrawal; cancel(): Promise<unknown> }) {
  const { reference, tx_hash, gateway_url, rejection_reason } = payout;
  const cancel = useAction(props.cancel);

  return (
    <Paper p="md">
      <Stack gap={6}>
        <Group justify="space-between">
          <Price amount={payout.send_amount} currency={payout.send_currency} size="lg" />
          <Status look={LOOKS[payout.status]} />
        </Group>
        <Fact label={networkName(payout.network)}>{payout.address}</Fact>
        {tx_hash && <Fact label={t('Transaction', '交易哈希')}>{tx_hash}</Fact>}
        {rejection_reason && <Fact label={t('Reason', '原因')}>{rejection_reason}</Fact>}
        <Text size="xs" c="dimmed">
          {formatTime(payout.created_at)} · {reference}
        </Text>
        {gateway_url && (
          <Anchor href={gateway_url} target="_blank" rel="noopener noreferrer" size="sm">
            {t("Follow it on the gateway's page", '前往支付平台查看进度')}
          </Anchor>
        )}
        <Refused error={cancel.error} />
        {payout.may_cancel && (
          <Button variant="default" size="sm" loading={cancel.busy} onClick={() => cancel.run()}>
            {payout.kind === 'refund'
              ? t('Use another address', '更换收款地址')
              : t('Cancel this withdrawal', '撤销提现')}
          </Button>
        )}
      </Stack>
    </Paper>
  );
}
