import { Stack } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Empty, Loaded } from '../../shared/states.js';
import { api, type Query } from '../api.js';
import { ActionButton } from '../kit/buttons.js';
import { Filters, SelectFilter, useFilters } from '../kit/filters.js';
import { Section } from '../kit/page.js';
import { ListPager, usePaged } from '../kit/paged.js';
import { optionsOf, wordFor } from '../kit/words.js';
import { CaseCard } from './case-card.js';
import { CASE_KINDS } from './words.js';

export function Inbox() {
  const filters = useFilters();
  const status = filters.text<'closed'>('status');
  const kind = filters.text<NonNullable<Query<'GET /cases'>['kind']>>('kind');
  const list = usePaged('GET /cases', { query: { status, kind, limit: 10 } }, 5000);

  const counted = (list.query.data?.counts.kinds ?? []).map((count) => ({
    value: count.kind,
    label: `${wordFor(CASE_KINDS, count.kind)} (${count.open})`,
  }));
  const emptied = optionsOf(CASE_KINDS).filter(({ value }) => value === kind && !counted.some((c) => c.value === kind));

  return (
    <Section
      title={t('Cases', '待办事项')}
      actions={<ActionButton label={t('Check now', '立即检查')} act={() => api.call('POST /cases/check')} />}
    >
      <Filters>
        <SelectFilter
          name="status"
          label={t('Status', '状态')}
          unset={t('Open', '待处理')}
          options={[{ value: 'closed', label: t('Closed', '已关闭') }]}
        />
        <SelectFilter
          name="kind"
          label={t('Kind', '类型')}
          options={status ? optionsOf(CASE_KINDS) : [...counted, ...emptied]}
        />
      </Filters>
      <Loaded query={list.query}>
        {({ items }) => (
          <Stack gap="xs">
            {items.length === 0 && (
              <Empty
                title={
                  status || kind ? t('No such cases', '没有符合的事项') : t('Nothing needs you', '没有待处理的事项')
                }
              />
            )}
            {items.map((item) => (
              <CaseCard key={item.id} item={item} />
            ))}
          </Stack>
        )}
      </Loaded>
      <ListPager list={list} />
    </Section>
  );
}
