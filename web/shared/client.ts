import { type UseQueryOptions, useQuery } from '@tanstack/react-query';
import { type RequestParts, saveReply, send, urlOf } from './request.js';
import type { EndpointTable, InputThen } from './route-types.js';

type ReadOptions<Reply> = Omit<UseQueryOptions<Reply>, 'queryKey' | 'queryFn'>;

/** `createClient<Endpoints<ShopRoute>>('/api/v1/shop')`, then `api.useRead('GET /orders/:id', { params: { id } })`. */
export function createClient<Table extends EndpointTable<Table>>(prefix: string) {
  type Name = keyof Table & string;

  const fetchJson = async (name: string, input: unknown) => (await send(prefix, name, input as RequestParts)).json();

  return {
    call<Called extends Name>(name: Called, ...[input]: InputThen<Table[Called]['input']>) {
      return fetchJson(name, input) as Promise<Table[Called]['reply']>;
    },

    useRead<Called extends Name>(
      name: Called,
      ...[input, options]: InputThen<Table[Called]['input'], [options?: ReadOptions<Table[Called]['reply']>]>
    ) {
      return useQuery<Table[Called]['reply']>({
        queryKey: [name, input],
        queryFn: () => fetchJson(name, input),
        ...options,
      });
    },

    /** Saves the file that a route answers with. */
    async download<Called extends Name>(name: Called, ...[input]: InputThen<Table[Called]['input']>) {
      await saveReply(await send(prefix, name, input as RequestParts));
    },

    url<Called extends Name>(name: Called, ...[input]: InputThen<Table[Called]['input']>) {
      return urlOf(prefix, name, input as RequestParts);
    },
  };
}
