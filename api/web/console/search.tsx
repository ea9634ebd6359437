import { Title } from '@mantine/core';
import { useHistoryState } from 'wouter/use-browser-location';
import { localized, t } from '../shared/language.js';
import { Empty, Failure, Loading } from '../shared/states.js';
import { api } from './api.js';
import { Page, Section } from './kit/page.js';
import { PagedTable, usePaged } from './kit/paged.js';
import { To } from './kit/values.js';
import { orderColumns } from './orders/orders.js';

const LONGEST_NAME = 100;

export function Search() {
  const reference = useHistoryState<{ reference?: string } | null>()?.reference;

  return (
    <Page title={t('Search', '搜索')} about={reference}>
      {reference ? <Results reference={reference} /> : <Empty title={t('Type in the box above', '请在上方输入')} />}
    </Page>
  );
}

function Results({ reference }: { reference: string }) {
  // Only a card can be longer, and the other lists would refuse it.
  const short = { enabled: reference.length <= LONGEST_NAME };
  const limit = 10;

  const orders = usePaged('GET /orders', { query: { q: reference } });
  const payments = api.useRead('GET /payments', { query: { q: reference, limit } }, short);
  const payouts = api.useRead('GET /payouts', { query: { reference, limit } }, short);
  const buyers = api.useRead('GET /buyers', { query: { search: reference, limit } }, short);
  const keys = api.useRead('GET /credentials', { query: { api_key: reference } }, short);
  const products = api.useRead('GET /products', { query: { search: reference, limit } }, short);

  const queries = [orders.query, payments, payouts, buyers, keys, products];
  if (queries.some((query) => query.isLoading)) return <Loading />;

  const groups = [
    [t('Payments', '收款'), payments.data?.items.map((hit) => [`/payments/${hit.id}`, hit.reference])],
    [t('Payouts', '出款'), payouts.data?.items.map((hit) => [`/payouts/${hit.id}`, hit.reference])],
    [t('Buyers', '买家'), buyers.data?.items.map((hit) => [`/buyers/${hit.id}`, hit.email])],
    [t('API credentials', 'API 凭证'), keys.data?.items.map((hit) => [`/buyers/${hit.buyer_id}`, hit.buyer_email])],
    [t('Products', '商品'), products.data?.items.map((hit) => [`/products/${hit.id}`, localized(hit.title)])],
  ] as const;
  const found = groups.filter(([, hits]) => hits?.length);
  const hasOrders = Boolean(orders.query.data?.items.length);
  const error = queries.find((query) => query.error)?.error;

  return (
    <>
      <Failure error={error} />
      {hasOrders && (
        <>
          <Title order={2} size="h5">
            {t('Orders', '订单')}
          </Title>
          <PagedTable list={orders} columns={orderColumns()} />
        </>
      )}
      {found.map(([title, hits]) => (
        <Section key={title} title={title}>
          {hits?.map(([to, label]) => (
            <To key={to} to={to ?? ''}>
              {label}
            </To>
          ))}
        </Section>
      ))}
      {!error && !hasOrders && found.length === 0 && (
        <Empty title={t('Nothing matches. A reference must be given whole.', '没有找到。单号和卡密需要完整输入。')} />
      )}
    </>
  );
}
