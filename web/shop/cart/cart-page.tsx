import { Paper, Stack } from '@mantine/core';
import { keepPreviousData } from '@tanstack/react-query';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { CouponField } from '../discounts/coupon-field.js';
import { DeadEnd, Page } from '../parts/page.js';
import type { Stored } from '../stored.js';
import { type CartLine, cart, directPurchase } from './cart.js';
import { CartLineView } from './cart-line.js';
import { Checkout } from './checkout.js';

export const CartPage = () => <Basket title={t('Cart', '购物车')} store={cart} />;

export const CheckoutPage = () => <Basket title={t('Checkout', '确认订单')} store={directPurchase} />;

function Basket({ title, store }: { title: string; store: Stored<CartLine[]> }) {
  const lines = store.useValue();
  const items = lines.map(({ sku_id, quantity }) => ({ sku_id, quantity }));
  const [coupon_code, setCouponCode] = useState<string>();
  const quote = api.useRead(
    'POST /cart/quote',
    { body: { items, coupon_code } },
    { enabled: items.length > 0, placeholderData: keepPreviousData },
  );

  if (lines.length === 0) {
    return (
      <Page title={title}>
        <DeadEnd reason={t('Your cart is empty', '购物车还是空的')} />
      </Page>
    );
  }

  return (
    <Page title={title}>
      <div className="columns">
        <Paper className="rows">
          {lines.map((line, index) => (
            <CartLineView
              key={line.id}
              line={line}
              quoted={quote.data?.lines[index]?.sku_id === line.sku_id ? quote.data.lines[index] : undefined}
              unitsLeftToHold={quote.data?.units_left_to_hold ?? 0}
              onChange={(change) =>
                store.set(store.get().map((one) => (one.id === line.id ? { ...one, ...change } : one)))
              }
              onRemove={() => store.set(lines.filter((one) => one !== line))}
            />
          ))}
        </Paper>
        <Paper className="aside">
          <Loaded query={quote}>
            {(priced) => {
              const pricing = { quote: priced, isRepricing: quote.isPlaceholderData };
              return (
                <Stack>
                  <CouponField {...pricing} code={coupon_code} onChange={setCouponCode} />
                  <Checkout {...pricing} store={store} couponCode={coupon_code} />
                </Stack>
              );
            }}
          </Loaded>
        </Paper>
      </div>
    </Page>
  );
}
