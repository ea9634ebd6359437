import { Button } from '@mantine/core';
import { keepPreviousData, useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { t } from '../../shared/language.js';
import { Failure, Loading } from '../../shared/states.js';

interface Props<Item> {
  /** Whatever `load` depends on. */
  name: unknown[];
  load(before: number | undefined): Promise<{ items: Item[]; next_before: number | null }>;
  empty: ReactNode;
  refreshMs?: number;
  children(items: Item[]): ReactNode;
}

/** A list that grows by a "Show more" button. */
export function Paged<Item>({ name, load, empty, refreshMs, children }: Props<Item>) {
  const pages = useInfiniteQuery({
    queryKey: name,
    queryFn: ({ pageParam }) => load(pageParam),
    initialPageParam: undefined as number | undefined,
    getNextPageParam: (page) => page.next_before,
    placeholderData: keepPreviousData,
    refetchInterval: refreshMs,
  });
  const items = pages.data?.pages.flatMap((page) => page.items);

  return (
    <>
      {pages.isPending && <Loading />}
      {items && (items.length > 0 ? children(items) : empty)}
      <Failure error={pages.error} onRetry={() => pages.refetch()} />
      {pages.hasNextPage && (
        <Button variant="default" mx="auto" loading={pages.isFetchingNextPage} onClick={() => pages.fetchNextPage()}>
          {t('Show more', '加载更多')}
        </Button>
      )}
    </>
  );
}
