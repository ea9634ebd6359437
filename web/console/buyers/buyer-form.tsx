import { NativeSelect, TextInput } from '@mantine/core';
import { useLocation } from 'wouter';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { useLevelOptions } from '../kit/choices.js';
import { EditButton } from '../kit/edit.js';
import { NewPasswordField, numberOrNull } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import type { Buyer } from './words.js';

const valuesOf = (buyer?: Buyer) => ({
  email: buyer?.email ?? '',
  name: buyer?.name ?? '',
  level_id: String(buyer?.level_id ?? ''),
  password: '',
});

type Values = ReturnType<typeof valuesOf>;

const toBody = ({ email, name, level_id }: Values) => ({ email, name, level_id: numberOrNull(level_id) });

function BuyerFields({ form }: { form: FormState<Values> }) {
  const levels = [{ value: '', label: t('None', '无') }, ...useLevelOptions()];
  return (
    <>
      <TextInput
        type="email"
        label={t('Email', '邮箱')}
        required
        autoComplete="off"
        data-autofocus
        {...form.getInputProps('email')}
      />
      <TextInput label={t('Name', '名称')} autoComplete="off" {...form.getInputProps('name')} />
      <NativeSelect label={t('Level', '会员等级')} data={levels} {...form.getInputProps('level_id')} />
    </>
  );
}

export function AddBuyerButton() {
  const [, navigate] = useLocation();
  return (
    <FormButton
      primary
      label={t('Add a buyer', '添加买家')}
      submitLabel={t('Add', '添加')}
      initial={valuesOf()}
      fields={(form) => (
        <>
          <BuyerFields form={form} />
          <NewPasswordField
            label={t('Password', '密码')}
            description={t(
              'At least 8 characters. Without one, they cannot sign in.',
              '至少 8 个字符。不设密码则无法登录。',
            )}
            required={false}
            {...form.getInputProps('password')}
          />
        </>
      )}
      act={(values) =>
        api.call('POST /buyers', { body: { ...toBody(values), password: values.password || undefined } })
      }
      onDone={({ id }) => navigate(`/buyers/${id}`)}
    />
  );
}

export function EditBuyerButton({ buyer }: { buyer: Buyer }) {
  return (
    <EditButton
      initial={valuesOf(buyer)}
      fields={(form) => <BuyerFields form={form} />}
      toBody={toBody}
      save={(body) => api.call('PATCH /buyers/:id', { params: { id: buyer.id }, body })}
    />
  );
}
