import { Checkbox } from '@mantine/core';
import { localized, t } from '../../shared/language.js';
import { api, type Item } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { OnOff } from '../kit/cells.js';
import { EditButton } from '../kit/edit.js';
import { DecimalField, LocalizedField, Pair, plainDecimal, SlugField } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { IconField, WithIcon } from '../kit/images.js';
import { Actions } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';

type Values = Omit<Item<'GET /levels'>, 'id'>;

const NEW_LEVEL: Values = { name: {}, slug: '', icon: '', rate: '100', is_active: true };

function levelFields(form: FormState<Values>) {
  return (
    <>
      <LocalizedField label={t('Name', '名称')} required {...form.getInputProps('name')} />
      <Pair>
        <SlugField required {...form.getInputProps('slug')} />
        <DecimalField
          label={t('Members pay', '折扣')}
          description={t('90 is a tenth off.', '90 即九折。')}
          required
          unit="%"
          {...form.getInputProps('rate')}
        />
      </Pair>
      <IconField {...form.getInputProps('icon')} />
      <Checkbox label={t('Its prices apply', '启用')} {...form.getInputProps('is_active', { type: 'checkbox' })} />
    </>
  );
}

export function Levels() {
  return (
    <>
      <Actions>
        <FormButton
          label={t('Add a level', '添加等级')}
          submitLabel={t('Add', '添加')}
          initial={NEW_LEVEL}
          fields={levelFields}
          act={(body) => api.call('POST /levels', { body })}
        />
      </Actions>
      <PagedTable
        list={usePaged('GET /levels')}
        empty={t('No levels yet, so everyone pays the same', '暂无等级，所有买家价格相同')}
        columns={[
          {
            title: t('Level', '会员等级'),
            cell: ({ icon, name }) => <WithIcon icon={icon}>{localized(name)}</WithIcon>,
          },
          { title: t('Status', '状态'), cell: ({ is_active }) => <OnOff isOn={is_active} /> },
          { title: t('Members pay', '折扣'), right: true, cell: ({ rate }) => `${plainDecimal(rate)}%` },
          {
            title: '',
            cell: ({ id, ...level }) => (
              <EditButton
                initial={level}
                fields={levelFields}
                toBody={(values) => values}
                save={(body) => api.call('PATCH /levels/:id', { params: { id }, body })}
              />
            ),
          },
        ]}
      />
    </>
  );
}
