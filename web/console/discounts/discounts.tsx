import { t } from '../../shared/language.js';
import { Page, PageTabs } from '../kit/page.js';
import { Coupons } from './coupons.js';
import { GiftCards } from './gift-cards.js';
import { Promotions } from './promotions.js';

export function Discounts() {
  return (
    <Page title={t('Discounts', '优惠活动')}>
      <PageTabs
        tabs={[
          { name: 'coupons', label: t('Coupons', '优惠券'), content: <Coupons /> },
          { name: 'promotions', label: t('Promotions', '限时活动'), content: <Promotions /> },
          { name: 'gift-cards', label: t('Gift cards', '礼品卡'), content: <GiftCards /> },
        ]}
      />
    </Page>
  );
}
