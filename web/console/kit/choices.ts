import { useQuery } from '@tanstack/react-query';
import { localized } from '../../shared/language.js';
import { api } from '../api.js';

type ReadPage<Row> = (query: {
  limit: number;
  before?: number;
}) => Promise<{ items: Row[]; next_before: number | null }>;

async function everyPage<Row>(read: ReadPage<Row>, before?: number): Promise<Row[]> {
  const { items, next_before } = await read({ limit: 200, before });
  return next_before ? [...items, ...(await everyPage(read, next_before))] : items;
}

function useAll<Row>(name: string, read: ReadPage<Row>) {
  return useQuery({ queryKey: ['all', name], queryFn: () => everyPage(read) });
}

function optionsFrom<Row extends { id: number }>(rows: Row[] | undefined, labelOf: (row: Row) => string) {
  return (rows ?? []).map((row) => ({ value: String(row.id), label: labelOf(row) }));
}

export const useLevels = () => useAll('levels', (query) => api.call('GET /levels', { query })).data ?? [];

export const useLevelOptions = () => optionsFrom(useLevels(), ({ name }) => localized(name));

export const useConnections = () => useAll('connections', (query) => api.call('GET /connections', { query }));

export const useConnectionOptions = () => optionsFrom(useConnections().data, ({ name }) => name);

export function useChannelOptions() {
  const channels = useAll('channels', (query) => api.call('GET /channels', { query }));
  return optionsFrom(channels.data, ({ name }) => name);
}

export function useOperatorOptions() {
  const operators = useAll('operators', (query) => api.call('GET /operators', { query }));
  return optionsFrom(operators.data, ({ username }) => username);
}

interface Category {
  id: number;
  parent_id: number | null;
  name: Record<string, string>;
}

export function categoryOptions(categories: Category[] = []) {
  return optionsFrom(categories, ({ parent_id, name }) => {
    const parent = categories.find((other) => other.id === parent_id);
    return parent ? `${localized(parent.name)} / ${localized(name)}` : localized(name);
  });
}

/** Our categories that can hold products, which are those with no subcategories. */
export function useLeafCategoryOptions() {
  const categories = api.useRead('GET /categories').data?.items ?? [];
  return categoryOptions(categories).filter(
    ({ value }) => !categories.some(({ parent_id }) => parent_id === Number(value)),
  );
}

/** Browsers leave UTC, and some zones' newer names, out of their list. */
export { timeZoneOptions } from './time-zones.js';
