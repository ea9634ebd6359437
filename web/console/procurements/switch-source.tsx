import { Checkbox, NativeSelect, type NativeSelectProps } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { formatMoney } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { ACTION_FIELDS } from '../cases/words.js';
import { FormButton } from '../kit/buttons.js';
import { useSession } from '../kit/session.js';
import { wordFor } from '../kit/words.js';

export function SwitchSourceButton({ procurementId }: { procurementId: number }) {
  return (
    <FormButton
      label={t('Buy elsewhere', '更换货源')}
      initial={{ source: '', accept_loss: false }}
      fields={(form) => (
        <>
          <SourceField procurementId={procurementId} {...form.getInputProps('source')} />
          <Checkbox
            label={wordFor(ACTION_FIELDS, 'accept_loss')}
            {...form.getInputProps('accept_loss', { type: 'checkbox' })}
          />
        </>
      )}
      act={({ source, accept_loss }) =>
        api.call('POST /procurements/:id/switch-source', {
          params: { id: procurementId },
          body: { source_id: Number(source), accept_loss },
        })
      }
    />
  );
}

function SourceField({ procurementId, ...input }: NativeSelectProps & { procurementId: number }) {
  const { currency } = useSession();
  const sources = useQuery({
    queryKey: ['sources of a procurement', procurementId],
    async queryFn() {
      const { sku_id } = await api.call('GET /procurements/:id', { params: { id: procurementId } });
      return api.call('GET /skus/:id/sources', { params: { id: sku_id } });
    },
  });

  return (
    <Loaded query={sources}>
      {({ items }) => (
        <NativeSelect
          required
          label={t('Source', '货源')}
          description={t('Add more under Product mappings → Sources.', '可在“商品映射 → 货源”中添加。')}
          data={[
            '',
            ...items.map(({ id, connection_name, cost, is_usable }) => ({
              value: String(id),
              label: `${connection_name} · ${formatMoney(cost, currency)}`,
              disabled: !is_usable,
            })),
          ]}
          {...input}
        />
      )}
    </Loaded>
  );
}
