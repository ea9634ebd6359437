import { Group, Paper, Text } from '@mantine/core';
import { Link } from 'wouter';
import { formatTime } from '../../shared/format.js';
import { localized } from '../../shared/language.js';
import type { Reply } from '../api.js';
import { Price, Status, type StatusLook } from '../parts/facts.js';
import { type GuestOrder, orderPath } from './guest-orders.js';

export type Order = Reply<'GET /orders/:order_no'>;

export const ORDER_LOOKS: Record<Order['status'], StatusLook> = {
  pending_payment: ['orange', 'Awaiting payment', '待付款'],
  fulfilling: ['blue', 'Being delivered', '发货中'],
  partially_delivered: ['blue', 'Partly delivered', '部分发货'],
  delivered: ['teal', 'Delivered', '已发货'],
  completed: ['teal', 'Delivered', '已完成'],
  canceled: ['gray', 'Canceled', '已取消'],
  partially_refunded: ['grape', 'Partly refunded', '部分退款'],
  refunded: ['grape', 'Refunded', '已退款'],
};

export function OrderRow({ order }: { order: Omit<GuestOrder, 'token'> & Partial<Pick<Order, 'status' | 'token'>> }) {
  return (
    <Paper component={Link} href={orderPath(order.order_no, order.token)} className="plain-link" p="md">
      <Group justify="space-between" align="flex-start" wrap="nowrap">
        <Text fw={600} lineClamp={2}>
          {order.lines.map(({ title, quantity }) => `${localized(title)} × ${quantity}`).join(', ')}
        </Text>
        <Price amount={order.amount} />
      </Group>
      <Group justify="space-between" align="flex-end" wrap="nowrap" mt={4}>
        <Text size="xs" c="dimmed">
          {order.order_no}
          <br />
          {formatTime(order.created_at)}
        </Text>
        {order.status && <Status look={ORDER_LOOKS[order.status]} />}
      </Group>
    </Paper>
  );
}
