import { Redirect } from 'wouter';
import { t } from '../../shared/language.js';
import { hasCode } from '../../shared/request.js';
import { Loaded } from '../../shared/states.js';
import { signInPath } from '../account/member.js';
import { api } from '../api.js';
import { orderPath } from '../orders/guest-orders.js';
import { KeepLink } from '../orders/keep-link.js';
import { useOrder } from '../orders/use-order.js';
import { Offline } from '../parts/offline.js';
import { Page } from '../parts/page.js';
import { isUnderWay, type Payment } from './payment.js';
import { PaymentView } from './payment-view.js';

/** Money can still come after a payment has expired or fallen short. */
function whenToAskAgain({ state: { data } }: { state: { data?: Payment } }): number | false {
  if (!data || data.status === 'paid') return false;
  return isUnderWay(data) ? 2000 : 10_000;
}

export function OrderPaymentPage({ params }: { params: { order_no: string; reference: string } }) {
  const { query: order, token, access } = useOrder(params.order_no);
  const query = api.useRead(
    'GET /orders/:order_no/payments/:reference',
    { ...access, params: { order_no: params.order_no, reference: params.reference } },
    { refetchInterval: whenToAskAgain },
  );
  const href = orderPath(params.order_no, token);

  // An order that was paid another way, or canceled, must not go on asking for money.
  const isClosed = order.data?.can_pay === false;
  const endedEarly = order.data?.paid_at || (isClosed && Date.parse(order.data?.expires_at ?? '') > Date.now());
  const isMoot = query.data?.checkout ? isClosed : query.data?.status === 'expired' && endedEarly;
  if (query.data?.paid_order || isMoot || hasCode(query.error, 'not_found')) return <Redirect to={href} replace />;

  return (
    <Page title={t('Pay for your order', '订单支付')} width={480}>
      <Offline query={query} />
      <Loaded query={query}>
        {(payment) => <PaymentView payment={payment} back={{ href, label: t('Back to the order', '返回订单') }} />}
      </Loaded>
      {order.data && <KeepLink order={order.data} />}
    </Page>
  );
}

export function TopUpPaymentPage({ params: { reference } }: { params: { reference: string } }) {
  const query = api.useRead('GET /top-ups/:reference', { params: { reference } }, { refetchInterval: whenToAskAgain });
  if (hasCode(query.error, 'unauthorized') && !query.isFetching) return <Redirect to={signInPath()} replace />;

  const back = { href: '/account/top-up', label: t('Back to your wallet', '返回钱包') };
  return (
    <Page title={t('Top up your wallet', '钱包充值')} width={480}>
      <Offline query={query} />
      <Loaded query={query}>{(payment) => <PaymentView payment={payment} back={back} />}</Loaded>
    </Page>
  );
}
