import { Button, Group, Text, TextInput } from '@mantine/core';
import { useState } from 'react';
import { formatPrice } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import type { Reply } from '../api.js';

interface Props {
  /** The code that the quote was asked with. */
  code: string | undefined;
  quote: Reply<'POST /cart/quote'>;
  isRepricing: boolean;
  onChange(code: string | undefined): void;
}

export function CouponField({ code, quote, isRepricing, onChange }: Props) {
  const [typed, setTyped] = useState('');
  const problem = isRepricing ? null : quote.coupon_problem;
  const apply = () => onChange(typed.trim() || undefined);

  if (code && Number(quote.coupon_discount) > 0) {
    return (
      <Group justify="space-between" wrap="nowrap" gap="xs">
        <Text size="sm" flex={1} style={{ overflowWrap: 'anywhere' }}>
          {t('Coupon', '优惠码')} <b>{code}</b>
        </Text>
        <Text size="sm" fw={600} flex="none">
          −{formatPrice(quote.coupon_discount, quote.currency)}
        </Text>
        <Button variant="subtle" color="gray" c="dimmed" size="xs" px={6} onClick={() => onChange(undefined)}>
          {t('Take off', '不使用')}
        </Button>
      </Group>
    );
  }

  return (
    <Group align="flex-start" wrap="nowrap" gap="xs">
      <TextInput
        aria-label={t('Coupon code', '优惠码')}
        placeholder={t('Coupon code', '优惠码')}
        flex={1}
        maxLength={200}
        autoComplete="off"
        autoCapitalize="none"
        spellCheck={false}
        error={problem && sentenceOf(problem)}
        value={typed}
        onChange={(event) => {
          setTyped(event.target.value);
          onChange(undefined);
        }}
        // Someone who types a code and goes straight on to pay means to use it.
        onBlur={apply}
        onKeyDown={(event) => {
          if (event.key !== 'Enter') return;
          event.preventDefault();
          apply();
        }}
      />
      <Button variant="default" loading={isRepricing && code !== undefined} disabled={!typed.trim()} onClick={apply}>
        {t('Apply', '使用')}
      </Button>
    </Group>
  );
}

export function sentenceOf({ message, message_zh }: { message: string; message_zh: string }): string {
  return t(`${message.charAt(0).toUpperCase()}${message.slice(1)}.`, `${message_zh}。`);
}
