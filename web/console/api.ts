import type { AdminRoute } from '../../api/types.js';
import { createClient } from '../shared/client.js';
import type { Endpoints } from '../shared/route-types.js';

export type Admin = Endpoints<AdminRoute>;

export const API_PREFIX = '/api/v1/admin';

export const api = createClient<Admin>(API_PREFIX);

export type Reply<Name extends keyof Admin> = Admin[Name]['reply'];

export type Item<Name extends keyof Admin> = Reply<Name> extends { items: (infer Row)[] } ? Row : never;

export type Body<Name extends keyof Admin> = NonNullable<Admin[Name]['input']['body']>;

export type Query<Name extends keyof Admin> = NonNullable<Admin[Name]['input']['query']>;
