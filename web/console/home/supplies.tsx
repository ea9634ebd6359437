import { Group, Text } from '@mantine/core';
import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { Section } from '../kit/page.js';
import { Tag } from '../kit/status.js';
import { Money, Note, Time, To } from '../kit/values.js';
import { variantOf } from '../products/words.js';

export function Supplies() {
  return (
    <Loaded query={api.useRead('GET /overview/supplies', {}, { refetchInterval: 60_000 })}>
      {({ suppliers, low_stock }) => (
        <>
          <Section title={t('Balances at suppliers', '供应商余额')}>
            {suppliers.length === 0 && <Note>{t('No supplier is connected', '尚未连接供应商')}</Note>}
            {suppliers.map(({ id, name, balance, currency, pinged_at, is_low, has_problem }) => (
              <Group key={id} gap="xs" wrap="nowrap" fz="sm">
                <Text component="div" size="sm" flex={1}>
                  <To to={`/connections/${id}`}>{name}</To>
                  <Note>{pinged_at && <Time at={pinged_at} ago />}</Note>
                </Text>
                {has_problem && <Tag tone="bad">{t('Not working', '连接异常')}</Tag>}
                {is_low && !has_problem && <Tag tone="waiting">{t('Low', '不足')}</Tag>}
                <Money amount={balance} currency={currency} />
              </Group>
            ))}
          </Section>

          <Section title={t('Low stock', '库存预警')}>
            {low_stock.length === 0 && <Note>{t('Nothing is running out', '没有库存不足的商品')}</Note>}
            {low_stock.map(({ sku_id, product_id, title, spec_values, stock }) => (
              <Group key={sku_id} gap="xs" wrap="nowrap">
                <Text component="div" size="sm" flex={1}>
                  <To to={`/products/${product_id}`}>{localized(title)}</To>
                  <Note>{variantOf({ spec_values })}</Note>
                </Text>
                <Tag tone={stock === 0 ? 'bad' : 'waiting'}>
                  {stock === 0 ? t('Sold out', '已售罄') : t(`${stock} left`, `剩 ${stock} 件`)}
                </Tag>
              </Group>
            ))}
          </Section>
        </>
      )}
    </Loaded>
  );
}
