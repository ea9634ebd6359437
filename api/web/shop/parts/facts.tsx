import { Badge, Group, Text, type TextProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatMoney } from '../../shared/format.js';
import { localized, type Phrase, t } from '../../shared/language.js';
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
      {formatMoney(amount)} <small style={{ fontSize: '0.7em' }}>{currency ?? site?.currency}</small>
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
export function describe(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (Array.isArray(value)) return value.map(describe).join(', ');
  if (typeof value !== 'object') return String(value);

  const isTranslated = Object.keys(value).every((key) => /^(en|zh|[a-z]{2}-[A-Z]{2})$/.test(key));
  if (isTranslated) return localized(value as Record<string, unknown>);
  return Object.values(value).map(describe).filter(Boolean).join(' · ');
}

export function describeLine(line: { spec_values: unknown; unit_price: string; quantity: number }): string {
  return [describe(line.spec_values), `${formatMoney(line.unit_price)} × ${line.quantity}`].filter(Boolean).join(' · ');
}
