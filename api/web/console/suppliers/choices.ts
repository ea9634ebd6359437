import { useQuery } from '@tanstack/react-query';
import { localized } from '../../shared/language.js';
import { api, type Reply } from '../api.js';
import type { Connection } from './words.js';

async function allConnections(): Promise<Connection[]> {
  const connections: Connection[] = [];
  let before: number | null | undefined;
  while (before !== null) {
    const page: Reply<'GET /connections'> = await api.call('GET /connections', { query: { limit: 200, before } });
    connections.push(...page.items);
    before = page.next_before;
  }
  return connections;
}

export const useConnections = () => useQuery({ queryKey: ['all connections'], queryFn: allConnections });

export function useConnectionOptions() {
  return (useConnections().data ?? []).map(({ id, name }) => ({ value: String(id), label: name }));
}

interface Category {
  id: number;
  parent_id: number | null;
  name: Record<string, string>;
}

export function categoryOptions(categories: Category[] = []) {
  return categories.map(({ id, parent_id, name }) => {
    const parent = categories.find((other) => other.id === parent_id);
    return {
      value: String(id),
      label: parent ? `${localized(parent.name)} / ${localized(name)}` : localized(name),
    };
  });
}
