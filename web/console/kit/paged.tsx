import { Button, Group, Text } from '@mantine/core';
import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { type RequestParts, send } from '../../shared/request.js';
import type { InputThen } from '../../shared/route-types.js';
import { Loaded } from '../../shared/states.js';
import { type Admin, API_PREFIX, type Reply } from '../api.js';
import { DataTable, type RowsProps } from './table.js';

const PAGE_SIZE = 25;
const REFRESH_MS = 10_000;

interface Page<Row = unknown> {
  items: Row[];
  next_before: number | null;
}

type ListName = { [Name in keyof Admin]: Reply<Name> extends Page ? Name : never }[keyof Admin];

export interface Paged<Data> {
  query: UseQueryResult<Data>;
  /** The `before` of each page turned so far. */
  trail: number[];
  setTrail(trail: number[]): void;
}

/** One page of a list, kept fresh. A change of filter goes back to the first page. */
export function usePaged<Name extends ListName>(
  name: Name,
  ...[input, refreshMs = REFRESH_MS]: InputThen<Admin[Name]['input'], [refreshMs?: number]>
): Paged<Reply<Name>> {
  const filter = JSON.stringify([name, input]);
  const [turned, setTurned] = useState({ filter, trail: [] as number[] });
  const trail = turned.filter === filter ? turned.trail : [];

  const given = (input ?? {}) as RequestParts;
  const parts = { ...given, query: { limit: PAGE_SIZE, ...given.query, before: trail.at(-1) } };
  const query = useQuery<Reply<Name>>({
    queryKey: [name, parts],
    queryFn: async () => (await send(API_PREFIX, name, parts)).json(),
    refetchInterval: refreshMs as number,
  });
  return { query, trail, setTrail: (next) => setTurned({ filter, trail: next }) };
}

interface PagerProps {
  page: number;
  hasNext: boolean;
  onPrevious(): void;
  onNext(): void;
}

export function Pager({ page, hasNext, onPrevious, onNext }: PagerProps) {
  if (page === 1 && !hasNext) return null;
  return (
    <Group justify="flex-end" gap="sm">
      <Button variant="default" size="xs" disabled={page === 1} onClick={onPrevious}>
        {t('Previous', '上一页')}
      </Button>
      <Text size="sm">{t(`Page ${page}`, `第 ${page} 页`)}</Text>
      <Button variant="default" size="xs" disabled={!hasNext} onClick={onNext}>
        {t('Next', '下一页')}
      </Button>
    </Group>
  );
}

export function ListPager({ list: { query, trail, setTrail } }: { list: Paged<Page> }) {
  const next = query.data?.next_before;
  return (
    <Pager
      page={trail.length + 1}
      hasNext={Boolean(next)}
      onPrevious={() => setTrail(trail.slice(0, -1))}
      onNext={() => next && setTrail([...trail, next])}
    />
  );
}

export function PagedTable<Row extends object>({ list, ...table }: RowsProps<Row> & { list: Paged<Page<Row>> }) {
  return (
    <>
      <Loaded query={list.query}>{({ items }) => <DataTable rows={items} {...table} />}</Loaded>
      <ListPager list={list} />
    </>
  );
}
