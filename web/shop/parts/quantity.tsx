import { ActionIcon, Group, TextInput } from '@mantine/core';
import { IconMinus, IconPlus } from '@tabler/icons-react';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { MAX_QUANTITY } from '../cart/cart.js';

export function Quantity(props: { value: number; stock?: number | null; onChange(value: number): void }) {
  const { value, stock, onChange } = props;
  const most = Math.min(stock ?? MAX_QUANTITY, MAX_QUANTITY);
  // While a new number is being typed, the field may be empty.
  const [isCleared, setCleared] = useState(false);

  function type(text: string) {
    const digits = text.replace(/\D/g, '');
    setCleared(digits === '');
    if (digits) onChange(Math.max(1, Math.min(most, Number(digits))));
  }

  const step = { variant: 'default', size: 42 };
  return (
    <Group gap={4} wrap="nowrap">
      <ActionIcon {...step} aria-label={t('Fewer', '减少')} disabled={value <= 1} onClick={() => onChange(value - 1)}>
        <IconMinus size={16} />
      </ActionIcon>
      <TextInput
        aria-label={t('Quantity', '数量')}
        inputMode="numeric"
        w={64}
        styles={{ input: { textAlign: 'center', paddingInline: 4 } }}
        value={isCleared ? '' : value}
        onChange={(event) => type(event.target.value)}
        onBlur={() => setCleared(false)}
      />
      <ActionIcon {...step} aria-label={t('More', '增加')} disabled={value >= most} onClick={() => onChange(value + 1)}>
        <IconPlus size={16} />
      </ActionIcon>
    </Group>
  );
}
