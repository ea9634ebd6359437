import { Group, Timeline as Steps, Text } from '@mantine/core';
import { TONE_COLORS } from '../kit/status.js';
import { Money, Note, Time } from '../kit/values.js';
import { describeMoment, type Moment } from './moments.js';
import type { Line } from './words.js';

/** Oldest first. Lines are named only where there are several. */
export function Timeline({ moments, lines = [] }: { moments: Moment[]; lines?: Line[] }) {
  return (
    <Steps bulletSize={12} lineWidth={2} role="list">
      {moments.map((moment, index) => {
        const { title, detail, tone } = describeMoment(moment);
        const line = lines.length > 1 ? lines.find(({ id }) => id === moment.line_id) : undefined;
        const color = `var(--mantine-color-${TONE_COLORS[tone]}-6)`;

        return (
          <Steps.Item
            key={index}
            role="listitem"
            styles={{ itemBullet: { background: color, borderColor: color }, itemBody: { marginTop: -4 } }}
            style={{ '--mantine-spacing-xl': '1rem' }}
          >
            <Group justify="space-between" gap={0}>
              <Text size="sm" fw={600} mr="sm">
                {title} {moment.amount && <Money amount={moment.amount} />}
              </Text>
              <Note>
                <Time at={moment.at} />
              </Note>
            </Group>
            <Note>{[line?.line_no, detail].filter(Boolean).join(' · ')}</Note>
          </Steps.Item>
        );
      })}
    </Steps>
  );
}
