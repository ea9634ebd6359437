import { Checkbox, Stack, Text } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { useChannelOptions } from '../kit/choices.js';
import { EditButton } from '../kit/edit.js';
import { Actions, Section } from '../kit/page.js';

/** For the product's page. It saves by itself, so it belongs outside that page's form. */
export function ProductChannels({ productId }: { productId: number }) {
  const params = { id: productId };
  const limit = api.useRead('GET /products/:id/channels', { params });
  const channels = useChannelOptions();
  if (channels.length === 0) return null;

  function view(chosen: string[]) {
    const names = channels.filter(({ value }) => chosen.includes(value)).map(({ label }) => label);
    return (
      <>
        <Text size="sm">
          {chosen.length === 0
            ? t('Any channel, or the wallet', '不限渠道，也可用余额支付')
            : t(`Only ${names.join(', ')}, or the wallet`, `仅限 ${names.join('、')}，或用余额支付`)}
        </Text>
        <Actions>
          <EditButton
            label={t('Choose channels', '限定支付渠道')}
            explanation={t(
              'Tick none to allow all. A cart can use only the channels that all its products allow.',
              '都不勾选即不限。购物车只能使用其中所有商品都支持的渠道。',
            )}
            initial={{ chosen }}
            fields={(form) => (
              <Checkbox.Group {...form.getInputProps('chosen')}>
                <Stack gap="xs">
                  {channels.map((channel) => (
                    <Checkbox key={channel.value} {...channel} />
                  ))}
                </Stack>
              </Checkbox.Group>
            )}
            toBody={(values) => ({ channel_ids: values.chosen.map(Number) })}
            save={({ channel_ids = [] }) => api.call('PUT /products/:id/channels', { params, body: { channel_ids } })}
          />
        </Actions>
      </>
    );
  }

  return (
    <Section title={t('Ways to pay', '支付方式')}>
      <Loaded query={limit}>{({ channel_ids }) => view(channel_ids.map(String))}</Loaded>
    </Section>
  );
}
