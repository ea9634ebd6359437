import { localized, t } from '../../shared/language.js';
import { useLevelOptions } from '../kit/choices.js';
import { Filters, SelectFilter, TextFilter, useFilters } from '../kit/filters.js';
import { Page, PageTabs } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, statusOptions } from '../kit/status.js';
import { Money, Note, Time, To } from '../kit/values.js';
import { AddBuyerButton } from './buyer-form.js';
import { Levels } from './levels.js';
import { ACCOUNT_STATUSES, type Buyer, nameOf } from './words.js';

export function Buyers() {
  return (
    <Page title={t('Buyers', '买家')} actions={<AddBuyerButton />}>
      <PageTabs
        tabs={[
          { name: 'buyers', label: t('Buyers', '买家'), content: <BuyerList /> },
          { name: 'levels', label: t('Member levels', '会员等级'), content: <Levels /> },
        ]}
      />
    </Page>
  );
}

function BuyerList() {
  const filters = useFilters();
  const list = usePaged('GET /buyers', {
    query: {
      search: filters.text('search'),
      kind: filters.text<'guest'>('kind'),
      status: filters.text<Buyer['status']>('status'),
      level_id: filters.id('level'),
    },
  });

  return (
    <>
      <Filters>
        <TextFilter name="search" label={t('Email or name', '邮箱或名称')} />
        <SelectFilter
          name="kind"
          label={t('Kind', '类型')}
          unset={t('Members', '会员')}
          options={[{ value: 'guest', label: t('Guests', '游客') }]}
        />
        <SelectFilter name="level" label={t('Level', '会员等级')} options={useLevelOptions()} />
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(ACCOUNT_STATUSES)} />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No buyers here', '暂无买家')}
        columns={[
          {
            title: t('Buyer', '买家'),
            cell: (buyer) => (
              <>
                <To to={`/buyers/${buyer.id}`}>{nameOf(buyer)}</To>
                <Note>{buyer.name}</Note>
              </>
            ),
          },
          { title: t('Level', '会员等级'), cell: ({ level }) => localized(level?.name) || null },
          { title: t('Status', '状态'), cell: ({ status }) => <Status of={ACCOUNT_STATUSES} value={status} /> },
          { title: t('Joined', '注册时间'), cell: ({ created_at }) => <Time at={created_at} /> },
          { title: t('Balance', '余额'), right: true, cell: ({ balance }) => <Money amount={balance} /> },
        ]}
      />
    </>
  );
}
