import { Badge, Group, Text, type TextProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatPrice } from '../../shared/format.js';
import { type Phrase, t } from '../../shared/language.js';
import { textOf } from '../../shared/value-text.js';
import { useSite } from '../api.js';

export function Fact({ label, children }: { label: string; children: ReactNode }) {
  return (
    <Group justify="space-between" align="baseline" wrap="nowrap">
      <Text size="sm" c="dimmed" flex="none" maw="50%">
        {label}
      </Text>
      <Text size="sm" ta="right" component="div">
        {children}
      </Text>
    </Group>
  );
}

/** In the shop's currency unless another is given. */
export function Price({ amount, currency, ...look }: { amount: string; currency?: string } & TextProps) {
  const site = useSite();
  return (
    <Text span fw={700} style={{ whiteSpace: 'nowrap' }} {...look}>
      {formatPrice(amount, currency ?? site?.currency)}
    </Text>
  );
}

export type StatusLook = readonly [color: string, ...Phrase];

export function Status({ look: [color, ...phrase] }: { look: StatusLook }) {
  return (
    <Badge color={color} variant="dot" tt="none" size="lg" fw={500} flex="none">
      {t(...phrase)}
    </Badge>
  );
}

/** Suppliers put anything in a SKU's specification and a delivery's data: text, translations, lists. */
export function describeLine(
  line: { spec_values: unknown; unit_price: string; quantity: number },
  currency?: string,
): string {
  return [textOf(line.spec_values), `${formatPrice(line.unit_price, currency)} × ${line.quantity}`]
    .filter(Boolean)
    .join(' · ');
}
