import { Alert, Anchor, Button, Group, Paper, Stack, Text } from '@mantine/core';
import { useState } from 'react';
import { formatTime } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { Empty, Loaded } from '../../shared/states.js';
import { useAction } from '../../shared/use-action.js';
import { api, type Reply } from '../api.js';
import { Fact, Price, Status, type StatusLook } from '../parts/facts.js';
import { Paged } from '../parts/paged.js';
import { Refused } from '../parts/refused.js';
import type { Member } from './member.js';
import { networkName, WithdrawalForm } from './withdrawal-form.js';

type Withdrawal = Reply<'GET /withdrawals/:reference'>;

const LOOKS: Record<Withdrawal['status'], StatusLook> = {
  awaiting_approval: ['orange', 'Awaiting approval', '待审核'],
  processing: ['blue', 'Being sent', '转出中'],
  paid: ['teal', 'Sent', '已转出'],
  failed: ['red', 'Failed, money returned', '失败，已退回'],
  rejected: ['red', 'Rejected, money returned', '已驳回并退回'],
  canceled: ['gray', 'Canceled', '已取消'],
};

export function Withdrawals({ member }: { member: Member }) {
  const channels = api.useRead('GET /withdrawal-channels');
  const [sent, setSent] = useState(0);

  return (
    <>
      {sent > 0 && <Alert>{t('Withdrawal requested. Follow it below.', '提现申请已提交，可在下方查看进度。')}</Alert>}
      <Paper>
        <Loaded query={channels}>
          {({ items }) =>
            items.length > 0 ? (
              <WithdrawalForm key={sent} channels={items} balance={member.balance} onSent={() => setSent(sent + 1)} />
            ) : (
              <Empty title={t('This shop does not offer withdrawals', '本店暂未开放提现')} />
            )
          }
        </Loaded>
      </Paper>
      <Paged
        name={['withdrawals']}
        load={(before) => api.call('GET /withdrawals', { query: { before, limit: 10 } })}
        refreshMs={5000}
        empty={null}
      >
        {(withdrawals) => withdrawals.map((one) => <WithdrawalView key={one.id} withdrawal={one} />)}
      </Paged>
    </>
  );
}

function WithdrawalView({ withdrawal }: { withdrawal: Withdrawal }) {
  const { reference, tx_hash, gateway_url, rejection_reason } = withdrawal;
  const cancel = useAction(() => api.call('POST /withdrawals/:reference/cancel', { params: { reference } }));

  return (
    <Paper p="md">
      <Stack gap={6}>
        <Group justify="space-between">
          <Price amount={withdrawal.send_amount} currency={withdrawal.send_currency} size="lg" />
          <Status look={LOOKS[withdrawal.status]} />
        </Group>
        <Fact label={networkName(withdrawal.network)}>{withdrawal.address}</Fact>
        {tx_hash && <Fact label={t('Transaction', '交易哈希')}>{tx_hash}</Fact>}
        {rejection_reason && <Fact label={t('Reason', '原因')}>{rejection_reason}</Fact>}
        <Text size="xs" c="dimmed">
          {formatTime(withdrawal.created_at)} · {reference}
        </Text>
        {gateway_url && (
          <Anchor href={gateway_url} target="_blank" rel="noopener noreferrer" size="sm">
            {t("Follow it on the gateway's page", '前往支付平台查看进度')}
          </Anchor>
        )}
        <Refused error={cancel.error} />
        {withdrawal.may_cancel && (
          <Button variant="default" size="sm" loading={cancel.busy} onClick={() => cancel.run()}>
            {t('Cancel this withdrawal', '撤销提现')}
          </Button>
        )}
      </Stack>
    </Paper>
  );
}
