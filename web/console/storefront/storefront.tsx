import { t } from '../../shared/language.js';
import { ViewInShop } from '../editing/view-in-shop.js';
import { Page, PageTabs } from '../kit/page.js';
import { LookForm } from './look.js';
import { ShopPages } from './pages.js';

export function Storefront() {
  return (
    <Page title={t('Storefront', '店铺装修')} actions={<ViewInShop path="/" />}>
      <PageTabs
        tabs={[
          { name: 'look', label: t('Look and contacts', '外观与联系方式'), content: <LookForm /> },
          { name: 'pages', label: t('Pages', '自定义页面'), content: <ShopPages /> },
        ]}
      />
    </Page>
  );
}
