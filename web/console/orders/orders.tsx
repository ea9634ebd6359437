import { localized, t } from '../../shared/language.js';
import { Filters, PeriodFilter, SelectFilter, useFilters } from '../kit/filters.js';
import { Page } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, statusOptions } from '../kit/status.js';
import type { Column } from '../kit/table.js';
import { Money, Note, Time, To } from '../kit/values.js';
import { optionsOf, wordFor } from '../kit/words.js';
import { GoodsFilter } from './goods-filter.js';
import { ORDER_SOURCES, ORDER_STATUSES, type Order } from './words.js';

export function Orders() {
  const filters = useFilters();
  const list = usePaged('GET /orders', {
    query: {
      status: filters.text<Order['status']>('status'),
      source: filters.text<Order['source']>('source'),
      buyer_id: filters.id('buyer'),
      product_id: filters.id('product_id'),
      sku_id: filters.id('sku_id'),
      coupon_id: filters.id('coupon'),
      ...filters.period,
    },
  });

  return (
    <Page title={t('Orders', '订单')}>
      <Filters>
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(ORDER_STATUSES)} />
        <SelectFilter name="source" label={t('Placed through', '来源')} options={optionsOf(ORDER_SOURCES)} />
        <GoodsFilter />
        <PeriodFilter />
      </Filters>
      <PagedTable list={list} empty={t('No orders here', '暂无订单')} columns={orderColumns()} />
    </Page>
  );
}

export const orderColumns = (): Column<Order>[] => [
  {
    title: t('Order', '订单'),
    cell: ({ id, order_no, title }) => (
      <>
        <To to={`/orders/${id}`}>{order_no}</To>
        <Note>{localized(title)}</Note>
      </>
    ),
  },
  {
    title: t('Buyer', '买家'),
    cell: ({ buyer_email, source }) => (
      <>
        {buyer_email ?? t('Guest', '游客')}
        <Note>{wordFor(ORDER_SOURCES, source)}</Note>
      </>
    ),
  },
  { title: t('Status', '状态'), cell: ({ status }) => <Status of={ORDER_STATUSES} value={status} /> },
  {
    title: t('Amount', '金额'),
    right: true,
    cell: (order) => <Money amount={order.amount} currency={order.currency} />,
  },
  { title: t('Placed', '下单时间'), right: true, cell: ({ created_at }) => <Time at={created_at} /> },
];
