import { Paper, Stack, Text } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Copyable } from '../parts/copy.js';
import { orderPath } from './guest-orders.js';
import type { Order } from './order-row.js';

/** A guest's way back to their order. A member has the account. */
export function KeepLink({ order }: { order: Order }) {
  if (order.guest_credit === null) return null;

  return (
    <Paper>
      <Stack gap="xs">
        <Text size="sm">
          <b>{t('Keep this link. ', '请保存此链接。')}</b>
          {t(
            'It opens your order on any device, and anyone who has it can see your goods.',
            '在任何设备上都可以用它查看订单；拿到链接的人都能看到发货内容，请勿分享。',
          )}
        </Text>
        <Copyable label={t('Order link', '订单链接')} text={location.origin + orderPath(order.order_no, order.token)} />
      </Stack>
    </Paper>
  );
}
