import type { Item } from '../api.js';
import { api } from '../api.js';

export type Channel = Item<'GET /channels'>;
export type Gateway = Item<'GET /gateways'>;

export const useGateways = () => api.useRead('GET /gateways', {}, { staleTime: 'static' });

export const useGateway = (name: string) => useGateways().data?.items.find((gateway) => gateway.name === name);
