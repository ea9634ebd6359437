import { Group, Switch, Text, TextInput, type TextInputProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatTime } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import type { Item } from '../api.js';
import { startOfDay } from '../kit/days.js';
import { Pair } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { useSession } from '../kit/session.js';
import { Status, type Statuses } from '../kit/status.js';
import { Note } from '../kit/values.js';

type Dated = Pick<Item<'GET /coupons'>, 'starts_at' | 'ends_at' | 'is_active' | 'state'>;

const STATES: Statuses<Dated['state']> = {
  running: ['Running', '进行中', 'good'],
  scheduled: ['Not yet begun', '未开始', 'waiting'],
  ended: ['Ended', '已结束', 'over'],
  off: ['Off', '已停用', 'over'],
};

/** What a tab is for, beside the button that adds to it. */
export function Intro({ about, children }: { about: ReactNode; children: ReactNode }) {
  return (
    <Group justify="space-between" gap="sm">
      <Text size="sm" c="dimmed" flex="1 1 18rem">
        {about}
      </Text>
      {children}
    </Group>
  );
}

/** Converts between instants and what a date-and-time field holds, which is the shop's own time. */
export function useShopClock() {
  const { timeZone } = useSession();
  const toField = (instant?: string | null) =>
    instant ? formatTime(instant, timeZone).slice(0, 16).replace(' ', 'T') : '';

  function toInstant(field: string): string | null {
    if (!field) return null;
    const lag = (instant: number) =>
      Date.parse(`${field}Z`) - Date.parse(`${toField(new Date(instant).toISOString())}Z`);
    const midnight = Date.parse(startOfDay(field.slice(0, 10), timeZone));

    // The clocks may have changed since midnight.
    const guess = midnight + lag(midnight);
    return new Date(guess + lag(guess)).toISOString();
  }

  return { toField, toInstant };
}

export function MomentField(props: TextInputProps) {
  return <TextInput type="datetime-local" max="9999-12-31T23:59" {...props} />;
}

export function usePeriod() {
  const { toField, toInstant } = useShopClock();
  return {
    valuesOf: (dated?: Dated) => ({
      starts_at: toField(dated?.starts_at),
      ends_at: toField(dated?.ends_at),
      is_active: dated?.is_active ?? true,
    }),
    bodyOf: (values: { starts_at: string; ends_at: string }) => ({
      starts_at: toInstant(values.starts_at),
      ends_at: toInstant(values.ends_at),
    }),
  };
}

export function PeriodFields<Values>({ form }: { form: FormState<Values> }) {
  return (
    <>
      <Pair>
        <MomentField
          label={t('Begins', '开始时间')}
          description={t("In the shop's time. Blank is now.", '按店铺时区，留空则立即开始。')}
          {...form.getInputProps('starts_at')}
        />
        <MomentField
          label={t('Ends', '结束时间')}
          description={t('Blank is never.', '留空则长期有效。')}
          {...form.getInputProps('ends_at')}
        />
      </Pair>
      <Switch label={t('On', '启用')} {...form.getInputProps('is_active', { type: 'checkbox' })} />
    </>
  );
}

export function Period({ of: { state, starts_at, ends_at } }: { of: Dated }) {
  const { toField } = useShopClock();
  const [from, until] = [starts_at, ends_at].map((instant) => toField(instant).replace('T', ' '));

  return (
    <>
      <Status of={STATES} value={state} />
      {from && <Note>{t(`From ${from}`, `${from} 起`)}</Note>}
      {until && <Note>{t(`Until ${until}`, `${until} 止`)}</Note>}
    </>
  );
}

/** The server writes "none" as zero, and a form as a blank. */
export const blankIfZero = (value: string | number | undefined) => (Number(value ?? 0) === 0 ? '' : String(value));
