import { formatPrice } from '../../shared/format.js';
import { localized, t } from '../../shared/language.js';
import { api } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { EditButton } from '../kit/edit.js';
import { plainDecimal } from '../kit/fields.js';
import { Filters, TextFilter, useFilters } from '../kit/filters.js';
import { Actions } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { useSession } from '../kit/session.js';
import { Copyable, Note, To } from '../kit/values.js';
import { wordFor } from '../kit/words.js';
import { BUYERS, buyersOf, type Coupon, useCouponForm } from './coupon-form.js';
import { Intro, Period } from './parts.js';

export function Coupons() {
  const list = usePaged('GET /coupons', { query: { code: useFilters().text('code') } });
  const { initial, toBody, fields } = useCouponForm();

  return (
    <>
      <Intro about={t('Buyers type a code at checkout. An order takes one.', '买家在结账时输入优惠码，每单限用一张。')}>
        <FormButton
          primary
          size="lg"
          label={t('New coupon', '新建优惠券')}
          submitLabel={t('Save', '保存')}
          initial={initial}
          fields={fields}
          act={(values) => api.call('POST /coupons', { body: toBody(values) })}
        />
      </Intro>
      <Filters>
        <TextFilter name="code" label={t('Find a code', '搜索优惠码')} />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No coupons here', '暂无优惠券')}
        columns={[
          {
            title: t('Code', '优惠码'),
            cell: ({ code, note }) => (
              <>
                <Copyable text={code} />
                <Note>{note}</Note>
              </>
            ),
          },
          { title: t('Discount', '优惠'), cell: (coupon) => <Terms coupon={coupon} /> },
          { title: t('For', '适用范围'), cell: (coupon) => <Scope coupon={coupon} /> },
          { title: t('Used', '已使用'), cell: (coupon) => <Uses coupon={coupon} /> },
          { title: t('Status', '状态'), cell: (coupon) => <Period of={coupon} /> },
          { title: '', cell: (coupon) => <CouponActions coupon={coupon} /> },
        ]}
      />
    </>
  );
}

function Terms({ coupon }: { coupon: Coupon }) {
  const { currency } = useSession();
  const [least, most] = [coupon.min_amount, coupon.max_discount].map((amount) => formatPrice(amount, currency));
  const value = coupon.type === 'percent' ? `${plainDecimal(coupon.value)}%` : formatPrice(coupon.value, currency);
  const isPerItem = coupon.type === 'fixed' && coupon.per_item_discount;

  return (
    <>
      {isPerItem ? t(`${value} off each`, `每件减 ${value}`) : t(`${value} off`, `减 ${value}`)}
      {Number(coupon.min_amount) > 0 && <Note>{t(`From ${least} spent`, `满 ${least} 可用`)}</Note>}
      {Number(coupon.max_discount) > 0 && <Note>{t(`At most ${most}`, `最多减 ${most}`)}</Note>}
    </>
  );
}

function Scope({ coupon }: { coupon: Coupon }) {
  const count = coupon.product_ids.length;
  const only = count === 1 && localized(coupon.products[0]?.title);

  return (
    <>
      {count === 0 ? t('All products', '全部商品') : only || t(`${count} products`, `${count} 个商品`)}
      <Note>{coupon.level_ids.length > 0 ? t('Some levels', '指定会员等级') : wordFor(BUYERS, buyersOf(coupon))}</Note>
    </>
  );
}

function Uses({ coupon: { id, used_count, usage_limit, per_user_limit } }: { coupon: Coupon }) {
  return (
    <>
      <To to={`/orders?coupon=${id}`}>{usage_limit > 0 ? `${used_count} / ${usage_limit}` : used_count}</To>
      {per_user_limit > 0 && <Note>{t(`${per_user_limit} for each buyer`, `每人 ${per_user_limit} 次`)}</Note>}
    </>
  );
}

function CouponActions({ coupon }: { coupon: Coupon }) {
  const params = { id: coupon.id };
  return (
    <Actions>
      <EditButton
        size="lg"
        {...useCouponForm(coupon)}
        save={(body) => api.call('PATCH /coupons/:id', { params, body })}
      />
      {coupon.used_count === 0 && (
        <FormButton
          danger
          label={t('Delete', '删除')}
          about={coupon.code}
          explanation={t('Its code will no longer work.', '删除后该优惠码将无法使用。')}
          act={() => api.call('DELETE /coupons/:id', { params })}
        />
      )}
    </Actions>
  );
}
