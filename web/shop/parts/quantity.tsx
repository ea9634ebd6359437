import { ActionIcon, Group, TextInput } from '@mantine/core';
import { IconMinus, IconPlus } from '@tabler/icons-react';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { MAX_QUANTITY } from '../cart/cart.js';

interface Props {
  value: number;
  least?: number;
  /** The most that can be had. */
  stock?: number | null;
  onChange(value: number): void;
}

export function Quantity({ value, least = 1, stock, onChange }: Props) {
  const most = Math.min(stock ?? MAX_QUANTITY, MAX_QUANTITY);
  const choose = (wanted: number) => onChange(Math.max(least, Math.min(most, wanted)));
  // On the way to a new number, the field may be empty or hold too small a one.
  const [unfinished, setUnfinished] = useState<string>();

  function type(text: string) {
    const digits = text.replace(/\D/g, '');
    setUnfinished(Number(digits) < least ? digits : undefined);
    if (digits) choose(Number(digits));
  }

  const step = { variant: 'default', size: 42 };
  return (
    <Group gap={4} wrap="nowrap">
      <ActionIcon {...step} aria-label={t('Fewer', '减少')} disabled={value <= least} onClick={() => choose(value - 1)}>
        <IconMinus size={16} />
      </ActionIcon>
      <TextInput
        aria-label={t('Quantity', '数量')}
        inputMode="numeric"
        w={64}
        styles={{ input: { textAlign: 'center', paddingInline: 4 } }}
        value={unfinished ?? value}
        onChange={(event) => type(event.target.value)}
        onBlur={() => setUnfinished(undefined)}
      />
      <ActionIcon {...step} aria-label={t('More', '增加')} disabled={value >= most} onClick={() => choose(value + 1)}>
        <IconPlus size={16} />
      </ActionIcon>
    </Group>
  );
}
