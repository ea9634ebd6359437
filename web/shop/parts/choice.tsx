import { Radio, Text } from '@mantine/core';
import type { ReactNode } from 'react';

interface Props {
  value: string;
  label: string;
  note?: ReactNode;
  aside?: ReactNode;
  disabled?: boolean;
}

/** One option of a `Radio.Group`, as a whole row to tap. */
export function Choice({ value, label, note, aside, disabled }: Props) {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: Radio draws the input
    <label className="choice">
      <Radio value={value} disabled={disabled} size="sm" />
      <div style={{ flex: 1 }}>
        <Text size="sm" fw={600}>
          {label}
        </Text>
        {note && (
          <Text size="xs" c="dimmed">
            {note}
          </Text>
        )}
      </div>
      {aside}
    </label>
  );
}
