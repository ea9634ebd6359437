import { Checkbox, Group, NativeSelect } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { api, type Body, type Query, type Reply } from '../api.js';
import { ActionButton, DialogButton, FormButton } from '../kit/buttons.js';
import { useLeafCategoryOptions } from '../kit/choices.js';
import { numberOrNull } from '../kit/fields.js';
import { BulkPrices } from './bulk-prices.js';

/** As many as the API changes at once. */
const MOST = 500;

/** It lasts from page to page of a list. Another filter starts afresh, so nothing is changed that the list leaves out. */
export function useSelection(query: Query<'GET /products'>) {
  const filter = JSON.stringify(query);
  const [chosen, setChosen] = useState({ filter, ids: [] as number[] });
  const ids = chosen.filter === filter ? chosen.ids : [];

  function set(changed: number[], isChosen: boolean) {
    const others = ids.filter((id) => !changed.includes(id));
    setChosen({ filter, ids: isChosen ? [...others, ...changed].slice(0, MOST) : others });
  }

  async function chooseAll() {
    const all: number[] = [];
    for (let before: number | null | undefined; before !== null && all.length < MOST; ) {
      const page: Reply<'GET /products'> = await api.call('GET /products', { query: { ...query, before, limit: 200 } });
      all.push(...page.items.map(({ id }) => id));
      before = page.next_before;
    }
    set(all, true);
  }

  return { ids, set, chooseAll, clear: () => set(ids, false) };
}

export function BulkBar({
  selection,
  page,
}: {
  selection: ReturnType<typeof useSelection>;
  page?: Reply<'GET /products'>;
}) {
  const categories = useLeafCategoryOptions();
  const { ids } = selection;
  const pageIds = page?.items.map(({ id }) => id) ?? [];
  const isPageChosen = pageIds.every((id) => ids.includes(id));
  if (pageIds.length === 0) return null;

  const count = t(`${ids.length} selected`, `已选 ${ids.length} 个商品`);
  const shared = { disabled: ids.length === 0, about: count, onDone: selection.clear };
  const change = (body: Omit<Body<'POST /products/bulk'>, 'product_ids'>) =>
    api.call('POST /products/bulk', { body: { ...body, product_ids: ids } });

  return (
    <Group gap="xs" pl="sm">
      <Checkbox
        mr="xs"
        label={ids.length > 0 ? count : t('Select this page', '全选本页')}
        checked={isPageChosen}
        indeterminate={ids.length > 0 && !isPageChosen}
        onChange={() => (isPageChosen ? selection.clear() : selection.set(pageIds, true))}
      />
      {isPageChosen && page?.next_before && (
        <ActionButton
          label={t(`Select every page, up to ${MOST}`, `选择所有页（最多 ${MOST} 个）`)}
          button={{ variant: 'subtle' }}
          doneMessage={false}
          act={selection.chooseAll}
        />
      )}
      <Group gap="xs">
        <DialogButton label={t('Change prices', '批量改价')} size="lg" disabled={shared.disabled}>
          {(close) => (
            <BulkPrices
              productIds={ids}
              onCancel={close}
              onDone={() => {
                close();
                selection.clear();
              }}
            />
          )}
        </DialogButton>
        <FormButton
          {...shared}
          label={t('Move', '移动分类')}
          initial={{ category: '' }}
          fields={(form) => (
            <NativeSelect
              label={t('To the category', '移动到')}
              data={[{ value: '', label: t('None', '未分类') }, ...categories]}
              {...form.getInputProps('category')}
            />
          )}
          act={({ category }) => change({ category_id: numberOrNull(category) })}
        />
        <FormButton {...shared} label={t('Put on sale', '上架')} act={() => change({ is_active: true })} />
        <FormButton {...shared} label={t('Take off sale', '下架')} act={() => change({ is_active: false })} />
      </Group>
    </Group>
  );
}
