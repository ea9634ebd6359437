import { Button, Group, Loader, Stack, Text } from '@mantine/core';
import { IconDownload } from '@tabler/icons-react';
import { lazy, Suspense } from 'react';
import { formatTime } from '../../shared/format.js';
import { asWritten, localized, t } from '../../shared/language.js';
import { saveFile } from '../../shared/request.js';
import { textOf } from '../../shared/value-text.js';
import { Copy } from '../parts/copy.js';
import { Fact, Price } from '../parts/facts.js';
import { beforeCoupon, describeGoods } from './goods.js';
import type { Order } from './order-row.js';

type Line = Order['lines'][number];

const RichText = lazy(() => import('../catalogue/rich-text.js'));

/** Beyond this, cards are one block of text: nobody copies hundreds one by one. */
const MAX_SEPARATE_CARDS = 20;

export function OrderLine({ line, currency }: { line: Line; currency: string }) {
  const answers = Object.entries(line.form_data ?? {});
  return (
    <Stack gap="sm">
      <Group justify="space-between" align="flex-start" wrap="nowrap">
        <div>
          <Text fw={600}>{localized(line.title)}</Text>
          <Text size="sm" c="dimmed">
            {describeGoods(line, currency)}
          </Text>
        </div>
        <Price amount={beforeCoupon(line)} />
      </Group>

      {Number(line.coupon_discount) > 0 && (
        <Fact label={t('Coupon', '优惠码减免')}>
          <Price amount={`-${line.coupon_discount}`} size="sm" />
        </Fact>
      )}

      {answers.length > 0 && (
        <div>
          {answers.map(([key, answer]) => (
            <Fact key={key} label={key.replaceAll('_', ' ')}>
              {textOf(answer)}
            </Fact>
          ))}
        </div>
      )}

      {line.status === 'fulfilling' && (
        <Group className="well" wrap="nowrap" gap="sm">
          <Loader size="xs" />
          <Text size="sm">
            {line.fulfillment_type === 'auto'
              ? t('On its way. It will appear here by itself.', '正在发货，完成后会自动显示在这里。')
              : t(
                  'Our staff will deliver this. It will appear here by itself.',
                  '等待人工发货，完成后会自动显示在这里。',
                )}
          </Text>
        </Group>
      )}
      {line.replaced_at && (
        <Text size="sm" c="dimmed">
          {t(
            `The shop replaced these goods on ${formatTime(line.replaced_at)}.`,
            `店铺已于 ${formatTime(line.replaced_at)} 更换发货内容。`,
          )}
        </Text>
      )}
      {line.delivery && <Delivery line={line} delivery={line.delivery} />}
      {line.instructions && <Instructions html={asWritten(line.instructions)} />}
      {Number(line.refunded_amount) > 0 && (
        <Fact label={line.status === 'canceled' ? t('Canceled and refunded', '已取消并退款') : t('Refunded', '已退款')}>
          <Price amount={line.refunded_amount} size="sm" />
        </Fact>
      )}
    </Stack>
  );
}

function Instructions({ html }: { html: string }) {
  return (
    <Stack gap={4} component="section" aria-label={t('How to use it', '使用说明')}>
      <Text size="sm" fw={600}>
        {t('How to use it', '使用说明')}
      </Text>
      <Suspense>
        <RichText html={html} />
      </Suspense>
    </Stack>
  );
}

function Delivery({ line, delivery }: { line: Line; delivery: NonNullable<Line['delivery']> }) {
  const details = Object.entries(delivery.data ?? {}).map(
    ([key, value]) => `${key}: ${typeof value === 'string' ? value : JSON.stringify(value)}`,
  );
  const everything = [delivery.payload, ...details].filter(Boolean).join('\n');
  const rows = everything.split('\n');
  const isCardPerRow = rows.length === line.quantity && rows.length > 1 && rows.length <= MAX_SEPARATE_CARDS;
  const download = () => saveFile(`${line.line_no}.txt`, new Blob([`${everything}\n`], { type: 'text/plain' }));

  return (
    <Stack gap="xs" component="section" aria-label={t('Your goods', '发货内容')}>
      {isCardPerRow ? (
        rows.map((card, index) => (
          <Group key={index} className="well" wrap="nowrap" justify="space-between">
            <pre className="exact">{card}</pre>
            <Copy text={card} />
          </Group>
        ))
      ) : (
        <pre className="well exact" style={{ maxHeight: 360, overflowY: 'auto' }}>
          {everything}
        </pre>
      )}
      <Group className="pair" gap="sm">
        <Copy
          text={everything}
          label={isCardPerRow ? t('Copy all', '复制全部') : undefined}
          variant="filled"
          size="md"
        />
        <Button variant="default" leftSection={<IconDownload size={16} />} onClick={download}>
          {t('Download', '下载')}
        </Button>
      </Group>
    </Stack>
  );
}
