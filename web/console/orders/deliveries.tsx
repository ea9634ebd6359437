import { localized, t } from '../../shared/language.js';
import type { Item } from '../api.js';
import { CaseAction } from '../cases/case-action.js';
import { Actions, Page } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Money, Note, Time, To } from '../kit/values.js';
import { variantOf } from '../products/words.js';
import { DeliverButton } from './deliver.js';

const goodsOf = ({ title, quantity }: Item<'GET /manual-deliveries'>) => `${localized(title)} × ${quantity}`;

export function Deliveries() {
  return (
    <Page
      title={t('To deliver', '待发货')}
      about={t('Paid orders that wait for you to deliver them by hand.', '已付款、等待你人工发货的订单。')}
    >
      <PagedTable
        list={usePaged('GET /manual-deliveries')}
        empty={t('Nothing waits to be delivered', '没有待发货的订单')}
        columns={[
          {
            title: t('Goods', '商品'),
            cell: (line) => (
              <>
                {goodsOf(line)}
                <Note>{variantOf(line)}</Note>
              </>
            ),
          },
          { title: t('Order', '订单'), cell: ({ order_id, line_no }) => <To to={`/orders/${order_id}`}>{line_no}</To> },
          { title: t('Paid', '付款时间'), cell: ({ paid_at }) => <Time at={paid_at} ago /> },
          { title: t('Amount', '金额'), right: true, cell: ({ amount }) => <Money amount={amount} /> },
          {
            title: '',
            cell: (line) => {
              const about = `${line.line_no} · ${goodsOf(line)} ${variantOf(line)}`;
              return (
                <Actions>
                  <DeliverButton lineId={line.id} about={about} />
                  <CaseAction name="cancel" path={`/lines/${line.id}/cancel`} about={about} />
                </Actions>
              );
            },
          },
        ]}
      />
    </Page>
  );
}
