import { Paper } from '@mantine/core';
import { keepPreviousData } from '@tanstack/react-query';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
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
  const quote = api.useRead(
    'POST /cart/quote',
    { body: { items } },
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
              quoted={quote.data?.lines.length === lines.length ? quote.data.lines[index] : undefined}
              onChange={(change) => store.set(lines.map((one) => (one === line ? { ...line, ...change } : one)))}
              onRemove={() => store.set(lines.filter((one) => one !== line))}
            />
          ))}
        </Paper>
        <Paper className="aside">
          <Loaded query={quote}>
            {(priced) => <Checkout store={store} quote={priced} isRepricing={quote.isPlaceholderData} />}
          </Loaded>
        </Paper>
      </div>
    </Page>
  );
}
