import { Group, Text } from '@mantine/core';
import { IconBolt, IconUserCheck } from '@tabler/icons-react';
import { t } from '../../shared/language.js';

export function DeliveryKind({ type }: { type: 'auto' | 'manual' }) {
  const Icon = type === 'auto' ? IconBolt : IconUserCheck;
  return (
    <Group gap={4} wrap="nowrap" c={type === 'auto' ? 'var(--accent)' : 'dimmed'}>
      <Icon size={14} aria-hidden />
      <Text size="xs" fw={500}>
        {type === 'auto' ? t('Automatic delivery', '自动发货') : t('Delivered by staff', '人工发货')}
      </Text>
    </Group>
  );
}
