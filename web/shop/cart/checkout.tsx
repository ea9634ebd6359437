import { Alert, Anchor, Button, Group, Text } from '@mantine/core';
import { useRef } from 'react';
import { Link, useLocation } from 'wouter';
import { language, t } from '../../shared/language.js';
import { ApiError } from '../../shared/request.js';
import { Failure, Loading } from '../../shared/states.js';
import { useAction } from '../../shared/use-action.js';
import { signInPath, useMember } from '../account/member.js';
import { api, type Reply } from '../api.js';
import { sentenceOf } from '../discounts/coupon-field.js';
import { labelOf, refusedField } from '../forms/rules.js';
import { orderPath, rememberIfGuest } from '../orders/guest-orders.js';
import { Price } from '../parts/facts.js';
import { Form } from '../parts/form.js';
import { Refused } from '../parts/refused.js';
import { startPaying } from '../payments/payment.js';
import { useWayToPay, type Way } from '../payments/way-to-pay.js';
import { sendOnce } from '../request-key.js';
import type { Stored } from '../stored.js';
import type { CartLine } from './cart.js';
import { useGuestFields } from './guest-fields.js';

interface Purchase {
  lines: CartLine[];
  way: Way;
  email?: string;
  order_password?: string;
  coupon_code: string | undefined;
  amount: string;
}

/** Makes the order and starts its payment. Returns the page to go to. */
async function buy({
  lines,
  way,
  email,
  order_password,
  coupon_code,
  amount,
}: Purchase): Promise<{ path: string; refusal?: object }> {
  const items = lines.map(({ sku_id, quantity, answers }) => ({ sku_id, quantity, manual_form_data: answers }));
  // The browser keeps this until the shop has answered, so the password is no part of it.
  const request = { items, email, coupon_code, pay_from_wallet: way === 'wallet' };
  const order = await sendOnce(request, (idempotency_key) =>
    api.call('POST /orders', {
      body: {
        ...request,
        order_password,
        idempotency_key,
        expected_amount: amount,
        language: language() === 'en' ? 'en' : 'zh',
      },
    }),
  );
  rememberIfGuest(order);

  // A member's order opens by the sign-in, and its token stays out of the browser's history.
  const token = order.guest_credit === null ? null : order.token;
  const path = orderPath(order.order_no, token);
  if (way === 'wallet') return { path };

  try {
    return { path: await startPaying(order.order_no, token, way) };
  } catch (error) {
    // The order stands, and its page offers every way to pay again.
    if (!(error instanceof ApiError)) throw error;
    return {
      path,
      refusal: { status: error.status, code: error.code, message: error.message, chineseMessage: error.chineseMessage },
    };
  }
}

interface Props {
  store: Stored<CartLine[]>;
  quote: Reply<'POST /cart/quote'>;
  isRepricing: boolean;
  couponCode: string | undefined;
}

export function Checkout({ store, quote, isRepricing, couponCode }: Props) {
  const [, navigate] = useLocation();
  const { member, query: identity } = useMember();
  const terms = api.useRead('GET /checkout');
  const guest = useGuestFields(terms.data?.sends_mail);
  const wallet = member ? { balance: member.balance, needed: quote.amount, mayTopUp: true } : undefined;
  const productIds = quote.lines.flatMap(({ goods }) => (goods ? [goods.product_id] : []));
  const { way, chooser } = useWayToPay(quote.amount, wallet, productIds);

  // A line that has a problem says so itself.
  const holdProblem = way === 'wallet' || quote.lines.some((line) => line.problem) ? null : quote.hold_problem;
  const isReady = quote.can_order && !holdProblem && !isRepricing;

  const sent = useRef<Purchase>(undefined);
  const order = useAction(buy, ({ path, refusal }) => {
    navigate(path, { state: { refusal }, replace: true });
    store.set([]);
  });

  function submit() {
    if (!way || !isReady) return;
    sent.current = {
      lines: store.get(),
      way,
      ...(!member && guest.given),
      coupon_code: couponCode,
      amount: quote.amount,
    };
    order.run(sent.current);
  }

  // The order may have been made, and have used up the stock or the balance. Only the very same request can tell.
  if (order.error instanceof ApiError && (order.error.status === 0 || order.error.status >= 500)) {
    return (
      <Form onSubmit={() => sent.current && order.run(sent.current)}>
        <Alert color="orange">
          {t(
            'The shop did not answer. It is safe to try again: you will not be charged twice.',
            '店铺没有响应。可以放心重试，不会重复扣款。',
          )}
        </Alert>
        <Button type="submit">{t('Try again', '重试')}</Button>
      </Form>
    );
  }

  if (member === undefined || !terms.data) {
    const error = identity.error ?? terms.error;
    return error ? <Failure error={error} onRetry={() => location.reload()} /> : <Loading />;
  }

  const total = (
    <Group justify="space-between" align="baseline">
      <Text fw={500}>{t('Total', '合计')}</Text>
      <Price amount={quote.amount} currency={quote.currency} fz={26} opacity={isRepricing ? 0.5 : 1} />
    </Group>
  );

  if (!member && !terms.data.guests_may_buy) {
    return (
      <Form onSubmit={() => navigate(signInPath())}>
        {total}
        <Button type="submit">{t('Sign in to buy', '登录后购买')}</Button>
      </Form>
    );
  }

  return (
    <Form onSubmit={submit}>
      {total}
      {chooser}
      {!member && guest.fields}
      {holdProblem && !order.busy && <Alert color="orange">{sentenceOf(holdProblem)}</Alert>}
      <CheckoutRefusal error={order.error} lines={store.get()} />
      <Button type="submit" size="lg" loading={order.busy} disabled={!way || !isReady}>
        {way === 'wallet' ? t('Pay from the wallet', '余额支付') : t('Continue to payment', '去支付')}
      </Button>
      {!member && (
        <Text size="sm" c="dimmed" ta="center">
          {t('You are buying as a guest. ', '当前为游客购买。')}
          <Anchor component={Link} href={signInPath()} inherit fw={600}>
            {t('Sign in to use a wallet', '登录后可用余额支付')}
          </Anchor>
        </Text>
      )}
    </Form>
  );
}

function CheckoutRefusal({ error, lines }: { error: Error | null; lines: CartLine[] }) {
  const key = refusedField(error);
  if (!key) return <Refused error={error} />;

  const field = lines.flatMap((line) => line.fields).find((one) => one.key === key);
  return (
    <Alert color="red">
      {field
        ? t(
            `“${labelOf(field)}” was not accepted. Press Edit to correct it.`,
            `“${labelOf(field)}”填写有误，请点击“修改”更正。`,
          )
        : t(
            'A product now asks for more details. Remove it and add it again.',
            '有商品需要补充信息，请移除后重新添加。',
          )}
    </Alert>
  );
}
