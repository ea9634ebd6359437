import { NativeSelect } from '@mantine/core';
import { useState } from 'react';
import { formatMoney } from '../../shared/format.js';
import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { useConnectionOptions } from '../kit/choices.js';
import type { FormState } from '../kit/form.js';
import { Pager } from '../kit/paged.js';
import { codeAsName } from '../products/words.js';
import { SPARINGLY } from './browse.js';

/** `goods` is the supplier's product id and SKU id, with a slash between them. */
const INITIAL = { connection: '', goods: '' };

export function AddSourceButton({ skuId }: { skuId: number }) {
  const connections = useConnectionOptions();

  function add({ connection, goods }: typeof INITIAL) {
    const [supplier_product_id = 0, supplier_sku_id = 0] = goods.split('/').map(Number);
    const body = { connection_id: Number(connection), supplier_product_id, supplier_sku_id };
    return api.call('POST /skus/:id/sources', { params: { id: skuId }, body });
  }

  return (
    <FormButton
      label={t('Add a source', '添加货源')}
      explanation={t(
        'When one source refuses a purchase, the next is tried. Choose the very same goods.',
        '一个货源拒绝采购时，会自动尝试下一个。请选择完全相同的商品。',
      )}
      initial={INITIAL}
      fields={(form) => (
        <>
          <NativeSelect
            required
            label={t('Supplier', '供应商')}
            data={['', ...connections]}
            value={form.values.connection}
            onChange={(event) => form.setValues({ connection: event.target.value, goods: '' })}
          />
          {form.values.connection && <GoodsField key={form.values.connection} form={form} />}
        </>
      )}
      act={add}
    />
  );
}

function GoodsField({ form }: { form: FormState<typeof INITIAL> }) {
  const [page, setPage] = useState(1);
  const params = { id: Number(form.values.connection) };
  const products = api.useRead('GET /connections/:id/products', { params, query: { page } }, SPARINGLY);

  return (
    <Loaded query={products}>
      {({ items, currency, next_page }) => {
        const options = items.flatMap(({ id, title, skus }) =>
          skus.map((sku) => ({
            value: `${id}/${sku.id}`,
            label: `${localized(title)} · ${codeAsName(sku.sku_code)} · ${formatMoney(sku.supplier_price, currency)}`,
          })),
        );
        return (
          <>
            <NativeSelect
              required
              label={t('Goods', '商品')}
              data={['', ...options]}
              {...form.getInputProps('goods')}
            />
            <Pager
              page={page}
              hasNext={next_page !== null}
              onPrevious={() => setPage(page - 1)}
              onNext={() => setPage(page + 1)}
            />
          </>
        );
      }}
    </Loaded>
  );
}
