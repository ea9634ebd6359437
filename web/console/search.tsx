import { Title } from '@mantine/core';
import { useHistoryState } from 'wouter/use-browser-location';
import { localized, t } from '../shared/language.js';
import { Empty, Loaded } from '../shared/states.js';
import type { Reply } from './api.js';
import { CARD_STATUSES } from './cards/batch-parts.js';
import { Page, Section } from './kit/page.js';
import { PagedTable, usePaged } from './kit/paged.js';
import { To } from './kit/values.js';
import { orderColumns } from './orders/orders.js';

export function Search() {
  const reference = useHistoryState<{ reference?: string } | null>()?.reference;

  return (
    <Page title={t('Search', '搜索')} about={reference}>
      {reference ? <Results reference={reference} /> : <Empty title={t('Type in the box above', '请在上方输入')} />}
    </Page>
  );
}

function Results({ reference }: { reference: string }) {
  const list = usePaged('POST /search', { body: { reference } });

  return (
    <Loaded query={list.query}>
      {({ items, others }) => {
        const groups = others ? groupsOf(others) : [];
        if (items.length === 0 && groups.length === 0) {
          return (
            <Empty
              title={t('Nothing matches. A reference must be given whole.', '没有找到。单号和卡密需要完整输入。')}
            />
          );
        }

        return (
          <>
            {items.length > 0 && (
              <>
                <Title order={2} size="h5">
                  {t('Orders', '订单')}
                </Title>
                <PagedTable list={list} columns={orderColumns()} />
              </>
            )}
            {groups.map(({ title, links }) => (
              <Section key={title} title={title}>
                {links.map(({ to, label }) => (
                  <To key={to + label} to={to}>
                    {label}
                  </To>
                ))}
              </Section>
            ))}
          </>
        );
      }}
    </Loaded>
  );
}

function groupsOf(others: NonNullable<Reply<'POST /search'>['others']>) {
  const { cards = [], payments, payouts, buyers, credentials, products } = others;
  const link = (to: string, label: string | null) => ({ to, label });

  const cardLinks = cards.map(({ batch_id, status }) => {
    const [english, chinese] = CARD_STATUSES[status];
    return link(`/cards/${batch_id}`, t(`${english}, in batch ${batch_id}`, `${chinese}，属于批次 ${batch_id}`));
  });

  return [
    { title: t('Cards', '卡密'), links: cardLinks },
    { title: t('Payments', '收款'), links: payments.map((hit) => link(`/payments/${hit.id}`, hit.reference)) },
    { title: t('Payouts', '出款'), links: payouts.map((hit) => link(`/payouts/${hit.id}`, hit.reference)) },
    { title: t('Buyers', '买家'), links: buyers.map((hit) => link(`/buyers/${hit.id}`, hit.email)) },
    {
      title: t('API credentials', 'API 凭证'),
      links: credentials.map((hit) => link(`/buyers/${hit.buyer_id}`, hit.buyer_email)),
    },
    { title: t('Products', '商品'), links: products.map((hit) => link(`/products/${hit.id}`, localized(hit.title))) },
  ].filter(({ links }) => links.length > 0);
}
