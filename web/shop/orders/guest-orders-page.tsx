import { Button, Text } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Page } from '../parts/page.js';
import { FindOrders } from './find-orders.js';
import { guestOrders } from './guest-orders.js';
import { OrderRow } from './order-row.js';

export function GuestOrdersPage() {
  const orders = guestOrders.useValue();

  function forget() {
    const question = t(
      'Remove these orders from this browser? After that, only their links will open them.',
      '确定从本浏览器清除这些订单吗？清除后只能通过订单链接查看。',
    );
    if (confirm(question)) guestOrders.set([]);
  }

  return (
    <Page title={t('Your orders', '我的订单')} width={680}>
      <Text size="sm" c="dimmed">
        {orders.length > 0
          ? t('Orders made as a guest in this browser.', '这里是在本浏览器以游客身份下的订单。')
          : t('This browser remembers no orders made as a guest.', '本浏览器没有游客订单记录。')}
      </Text>
      {orders.map((order) => (
        <OrderRow key={order.order_no} order={order} />
      ))}
      {orders.length > 0 && (
        <Button variant="subtle" color="gray" c="dimmed" size="sm" mx="auto" onClick={forget}>
          {t('Forget them on this device', '清除本机记录')}
        </Button>
      )}
      <FindOrders />
    </Page>
  );
}
