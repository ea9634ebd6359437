import type { ShopRoute } from '../../api/types.js';
import { createClient } from '../shared/client.js';
import type { Endpoints } from '../shared/route-types.js';

type Shop = Endpoints<ShopRoute>;

export type Reply<Name extends keyof Shop> = Shop[Name]['reply'];

export const api = createClient<Shop>('/api/v1/shop');

export const useSite = () => api.useRead('GET /site', {}, { staleTime: 60_000 }).data;

export const useStorefront = () => api.useRead('GET /storefront', {}, { staleTime: 60_000 });
