import { Stack, Textarea } from '@mantine/core';
import type { ReactNode } from 'react';
import { t } from '../../shared/language.js';
import { Empty, Loaded } from '../../shared/states.js';
import { textOf } from '../../shared/value-text.js';
import { api } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { Copyable, Facts } from '../kit/values.js';

/** Every read of it is written to the audit log, and it holds secrets: so it is read once, and not kept. */
export const useContent = (id: number) =>
  api.useRead('GET /lines/:id/content', { params: { id } }, { staleTime: 'static', gcTime: 0 });

/** Form values and delivery data are whatever a buyer or a supplier sent. */
const rowsOf = (fields: Record<string, unknown> | null) =>
  Object.entries(fields ?? {}).map(
    ([name, value]) => [name, <Copyable text={textOf(value, JSON.stringify)} />] as const,
  );

export function LineContent({ lineId }: { lineId: number }) {
  return (
    <Loaded query={useContent(lineId)}>
      {({ form_data, payload, delivery_data }) => (
        <Stack>
          {!form_data && !payload && !delivery_data && <Empty title={t('Nothing is delivered yet', '尚未发货')} />}
          <Facts rows={rowsOf(form_data)} />
          <Facts
            rows={[[t('Delivered', '发货内容'), payload && <Copyable text={payload} />], ...rowsOf(delivery_data)]}
          />
        </Stack>
      )}
    </Loaded>
  );
}

function FormValues({ lineId }: { lineId: number }) {
  return (
    <Loaded query={useContent(lineId)}>{({ form_data }) => form_data && <Facts rows={rowsOf(form_data)} />}</Loaded>
  );
}

export function DeliverButton({ lineId, about }: { lineId: number; about?: ReactNode }) {
  return (
    <FormButton
      label={t('Deliver', '发货')}
      about={about}
      initial={{ payload: '' }}
      fields={(form) => (
        <>
          <FormValues lineId={lineId} />
          <Textarea
            label={t('What the buyer receives', '发货内容')}
            required
            rows={5}
            data-autofocus
            {...form.getInputProps('payload')}
          />
        </>
      )}
      act={(body) => api.call('POST /lines/:id/deliver', { params: { id: lineId }, body })}
      doneMessage={t('Delivered', '已发货')}
    />
  );
}
