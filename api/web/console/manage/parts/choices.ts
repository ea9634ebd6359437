import { useQuery } from '@tanstack/react-query';
import { localized } from '../../../shared/language.js';
import { api } from '../../api.js';

type ReadPage<Row> = (query: {
  limit: number;
  before?: number;
}) => Promise<{ items: Row[]; next_before: number | null }>;

async function everyPage<Row>(read: ReadPage<Row>, before?: number): Promise<Row[]> {
  const { items, next_before } = await read({ limit: 200, before });
  return next_before ? [...items, ...(await everyPage(read, next_before))] : items;
}

function useAll<Row>(name: string, read: ReadPage<Row>): Row[] {
  return useQuery({ queryKey: ['all', name], queryFn: () => everyPage(read) }).data ?? [];
}

export const useLevels = () => useAll('levels', (query) => api.call('GET /levels', { query }));

export function useLevelOptions() {
  return useLevels().map(({ id, name }) => ({ value: String(id), label: localized(name) }));
}

export function useChannelOptions() {
  const channels = useAll('channels', (query) => api.call('GET /channels', { query }));
  return channels.map(({ id, name }) => ({ value: String(id), label: name }));
}

export function useOperatorOptions() {
  const operators = useAll('operators', (query) => api.call('GET /operators', { query }));
  return operators.map(({ id, username }) => ({ value: String(id), label: username }));
}
