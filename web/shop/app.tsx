import { Component, lazy, type ReactNode, Suspense } from 'react';
import { Route, Switch, useLocation } from 'wouter';
import { t } from '../shared/language.js';
import { Failure, Loading } from '../shared/states.js';
import { OwnerPage } from './brand/owner-page.js';
import { CartPage, CheckoutPage } from './cart/cart-page.js';
import { CataloguePage } from './catalogue/catalogue-page.js';
import { ProductPage } from './catalogue/product-page.js';
import { Layout } from './layout.js';
import { GuestOrdersPage } from './orders/guest-orders-page.js';
import { OrderPage } from './orders/order-page.js';
import { DeadEnd } from './parts/page.js';
import { OrderPaymentPage, TopUpPaymentPage } from './payments/payment-pages.js';

// The whole way from a product to its cards is in the first load, so a poor connection cannot strand a payment.
const AccountPages = lazy(() => import('./account/account-pages.js'));
const SignInPage = lazy(() => import('./account/sign-in-page.js'));

/** A new section also needs its first word in api/pages.ts. */
export function App() {
  const [path] = useLocation();
  return (
    <Layout>
      <CatchFailures key={path}>
        <Suspense fallback={<Loading />}>
          <Switch>
            <Route path="/" component={CataloguePage} />
            <Route path="/products/:slug" component={ProductPage} />
            <Route path="/categories/:slug" component={CataloguePage} />
            <Route path="/pages/:slug" component={OwnerPage} />
            <Route path="/cart" component={CartPage} />
            <Route path="/checkout" component={CheckoutPage} />
            <Route path="/orders" component={GuestOrdersPage} />
            <Route path="/orders/:order_no" component={OrderPage} />
            <Route path="/orders/:order_no/payments/:reference" component={OrderPaymentPage} />
            <Route path="/payments/:reference" component={TopUpPaymentPage} />
            <Route path="/account/:section?" component={AccountPages} />
            <Route path="/sign-in">
              <SignInPage />
            </Route>
            <Route path="/register">
              <SignInPage isNew />
            </Route>
            <Route>
              <DeadEnd reason={t('There is no such page', '页面不存在')} />
            </Route>
          </Switch>
        </Suspense>
      </CatchFailures>
    </Layout>
  );
}

/** The usual cause is a script that did not load: the connection dropped, or the site was upgraded meanwhile. */
class CatchFailures extends Component<{ children: ReactNode }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError = () => ({ hasFailed: true });

  override render() {
    if (!this.state.hasFailed) return this.props.children;
    return <Failure error={t('This page did not load.', '页面加载失败。')} onRetry={() => location.reload()} />;
  }
}
