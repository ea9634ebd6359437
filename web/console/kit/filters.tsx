import { Button, Group, NativeSelect, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { type ReactNode, useEffect, useState } from 'react';
import { useSearchParams } from 'wouter';
import { t } from '../../shared/language.js';
import { addDays, startOfDay } from './days.js';
import { useSession } from './session.js';

const DAY = /^2\d{3}-\d\d-\d\d$/;

/** Filters live in the address, so a reload, the back button and a shared link all keep them. */
export function useFilters() {
  const [search, setSearch] = useSearchParams();
  const { timeZone } = useSession();

  const text = <Value extends string = string>(name: string) => (search.get(name) || undefined) as Value | undefined;

  function instant(name: string, daysLater: number) {
    const day = text(name) ?? '';
    return DAY.test(day) && Date.parse(day) ? startOfDay(addDays(day, daysLater), timeZone) : undefined;
  }

  return {
    text,
    id: (name: string) => Number(text(name)) || undefined,
    /** What `PeriodFilter` holds, as instants. Its last day is included. */
    period: { from: instant('from', 0), to: instant('to', 1) },
    set(name: string, value: string, alsoCleared = '') {
      const next = new URLSearchParams(window.location.search);
      next.delete(alsoCleared);
      if (value) next.set(name, value);
      else next.delete(name);
      setSearch(next, { replace: true });
    },
  };
}

export function Filters({ children }: { children: ReactNode }) {
  const [search, setSearch] = useSearchParams();
  const tab = search.get('tab');

  return (
    <Group gap="xs" align="flex-end" className="filters">
      {children}
      {[...search.keys()].some((name) => name !== 'tab' && name !== 'lang') && (
        <Button variant="subtle" onClick={() => setSearch(tab ? { tab } : {}, { replace: true })}>
          {t('Clear filters', '清除筛选')}
        </Button>
      )}
    </Group>
  );
}

interface FilterProps {
  name: string;
  label: string;
}

interface SelectFilterProps extends FilterProps {
  options: { value: string; label: string }[];
  /** What the list shows when nothing is chosen. */
  unset?: string;
  /** Another filter, whose choices depend on this one. */
  resets?: string;
}

export function SelectFilter(props: SelectFilterProps) {
  const filters = useFilters();
  return (
    <NativeSelect
      label={props.label}
      data={[{ value: '', label: props.unset ?? t('All', '全部') }, ...props.options]}
      value={filters.text(props.name) ?? ''}
      onChange={(event) => filters.set(props.name, event.target.value, props.resets)}
    />
  );
}

export function TextFilter({ name, label, type }: FilterProps & { type?: 'date' }) {
  const filters = useFilters();
  const applied = filters.text(name) ?? '';
  const [typed, setTyped] = useState(applied);
  const apply = useDebouncedCallback((text: string) => filters.set(name, text), 300);
  useEffect(() => setTyped(applied), [applied]);

  return (
    <TextInput
      type={type ?? 'search'}
      label={label}
      value={typed}
      onChange={({ target }) => {
        setTyped(target.value);
        apply(target.value);
      }}
    />
  );
}

export function PeriodFilter() {
  return (
    <>
      <TextFilter type="date" name="from" label={t('From', '开始日期')} />
      <TextFilter type="date" name="to" label={t('To', '结束日期')} />
    </>
  );
}
