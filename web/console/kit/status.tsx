import { Badge } from '@mantine/core';
import { t } from '../../shared/language.js';
import { humanize } from './words.js';

export const TONE_COLORS = { good: 'teal', busy: 'blue', waiting: 'orange', bad: 'red', over: 'gray' };

export type Tone = keyof typeof TONE_COLORS;

export type Statuses<Name extends string = string> = Record<Name, readonly [en: string, zh: string, tone: Tone]>;

export function Tag({ tone, children }: { tone: Tone; children: string }) {
  return (
    <Badge variant="light" color={TONE_COLORS[tone]} radius="sm" tt="none" fw={600} fz="xs" miw="max-content">
      {children}
    </Badge>
  );
}

export function Status({ of, value }: { of: Statuses; value: string }) {
  const [english, chinese, tone] = of[value] ?? [humanize(value), humanize(value), 'over'];
  return <Tag tone={tone}>{t(english, chinese)}</Tag>;
}

export function statusOptions(statuses: Statuses) {
  return Object.entries(statuses).map(([value, [english, chinese]]) => ({ value, label: t(english, chinese) }));
}
