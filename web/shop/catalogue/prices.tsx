import { Group, Text } from '@mantine/core';
import { formatPrice } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { useSite } from '../api.js';
import { Price } from '../parts/facts.js';

interface Props {
  price: string;
  /** What it would cost with no promotion, tier or membership. */
  usual: string | null;
  isLowestOfSeveral?: boolean;
  fontSize: number;
}

export function Prices({ price, usual, isLowestOfSeveral, fontSize }: Props) {
  const currency = useSite()?.currency;
  return (
    <Group gap="0 6px" align="baseline" className="prices">
      <Text span size="xs" c="dimmed" style={{ whiteSpace: 'nowrap' }}>
        {isLowestOfSeveral && t('from ', '')}
        <Price amount={price} fz={fontSize} c="var(--accent)" />
        {isLowestOfSeveral && t('', ' 起')}
      </Text>
      {usual && (
        <Text component="s" td="line-through" size="xs" c="dimmed">
          {formatPrice(usual, currency)}
        </Text>
      )}
    </Group>
  );
}
