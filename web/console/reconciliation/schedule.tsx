import { NativeSelect, NumberInput, SimpleGrid } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { Form } from '../kit/form.js';
import { Section } from '../kit/page.js';
import { optionsOf } from '../kit/words.js';
import { RUN_TYPES } from './words.js';

const COUNTS = [
  ['interval_hours', 'Hours between runs (0 for never)', '间隔小时数（0 为关闭）'],
  ['look_back_hours', 'Hours that each run looks back', '每次回溯的小时数'],
  ['gateway_requests_per_minute', 'Requests a minute to a gateway', '每分钟请求网关的次数'],
  ['keep_days', 'Days that reports are kept', '报告保留天数'],
] as const;

export function Schedule() {
  return (
    <Section>
      <Loaded query={api.useRead('GET /settings/reconciliation')}>
        {(settings) => (
          <Form
            needs="owner"
            initial={settings}
            fields={(form) => (
              <SimpleGrid cols={{ base: 1, sm: 2 }}>
                <NativeSelect
                  label={t('Compare', '对账类型')}
                  data={optionsOf(RUN_TYPES)}
                  {...form.getInputProps('type')}
                />
                {COUNTS.map(([name, english, chinese]) => (
                  <NumberInput
                    key={name}
                    required
                    label={t(english, chinese)}
                    allowDecimal={false}
                    allowNegative={false}
                    {...form.getInputProps(name)}
                  />
                ))}
              </SimpleGrid>
            )}
            act={(body) => api.call('PUT /settings/reconciliation', { body })}
            doneMessage={t('Saved', '已保存')}
          />
        )}
      </Loaded>
    </Section>
  );
}
