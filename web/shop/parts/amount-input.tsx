import { Text, TextInput, type TextInputProps } from '@mantine/core';
import { t } from '../../shared/language.js';
import { useSite } from '../api.js';

export function AmountInput(props: TextInputProps & { value: string }) {
  const currency = useSite()?.currency;
  const isWrong = props.value !== '' && !/^\d{1,12}(\.\d{0,2})?$/.test(props.value);
  return (
    <TextInput
      label={t('Amount', '金额')}
      inputMode="decimal"
      autoComplete="off"
      required
      error={isWrong && t('Enter an amount such as 50 or 9.90', '请输入金额，如 50 或 9.90')}
      rightSection={<Text size="sm">{currency}</Text>}
      rightSectionWidth={60}
      {...props}
    />
  );
}
