import { Group, Text } from '@mantine/core';
import { type KeyboardEvent, useState } from 'react';
import { t } from '../../shared/language.js';
import { Note } from '../kit/values.js';

interface Bar {
  day: string;
  value: number;
  caption: string;
}

const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

/** A bar a day. A pointer, a finger or the arrow keys choose the day whose figures are written out. */
export function DayChart({ bars, color }: { bars: Bar[]; color: string }) {
  const [chosenDay, setChosenDay] = useState<string>();
  const found = bars.findIndex(({ day }) => day === chosenDay);
  const chosen = found < 0 ? bars.length - 1 : found;
  const caption = `${bars[chosen]?.day} · ${bars[chosen]?.caption}`;

  const values = bars.map(({ value }) => value);
  const low = Math.min(0, ...values);
  const high = Math.max(0, ...values);
  const share = (value: number) => `${(100 * value) / (high - low || 1)}%`;

  const step = ({ key }: KeyboardEvent) => setChosenDay(bars[chosen + (STEPS[key] ?? 0)]?.day ?? bars[chosen]?.day);

  return (
    <div>
      <div
        className="chart"
        role="slider"
        tabIndex={0}
        aria-label={t('Figures by day', '每日数据')}
        aria-valuemin={0}
        aria-valuemax={bars.length - 1}
        aria-valuenow={chosen}
        aria-valuetext={caption}
        onKeyDown={step}
      >
        {bars.map(({ day, value }, index) => (
          <div key={day} data-chosen={index === chosen || undefined} onPointerEnter={() => setChosenDay(day)}>
            <span
              style={{
                bottom: share(Math.min(value, 0) - low),
                height: share(Math.abs(value)),
                background: value < 0 ? 'var(--mantine-color-red-7)' : color,
              }}
            />
          </div>
        ))}
      </div>
      <Group justify="space-between" mt={2}>
        <Note>{bars[0]?.day.slice(5)}</Note>
        <Note>{t('Today', '今天')}</Note>
      </Group>
      <Text size="xs" fw={600} mt={6}>
        {caption}
      </Text>
    </div>
  );
}
