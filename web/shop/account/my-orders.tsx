import { Anchor } from '@mantine/core';
import { Link } from 'wouter';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { guestOrders } from '../orders/guest-orders.js';
import { OrderRow } from '../orders/order-row.js';
import { DeadEnd } from '../parts/page.js';
import { Paged } from '../parts/paged.js';

export function MyOrders() {
  const hasGuestOrders = guestOrders.useValue().length > 0;
  return (
    <>
      <Paged
        name={['orders']}
        load={(before) => api.call('GET /orders', { query: { before, limit: 20 } })}
        empty={<DeadEnd reason={t('No orders yet', '暂无订单')} />}
      >
        {(orders) => orders.map((order) => <OrderRow key={order.order_no} order={order} />)}
      </Paged>
      {hasGuestOrders && (
        <Anchor component={Link} href="/orders" size="sm" ta="center">
          {t('Orders made as a guest in this browser', '查看本浏览器的游客订单')}
        </Anchor>
      )}
    </>
  );
}
