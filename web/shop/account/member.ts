import { useQuery } from '@tanstack/react-query';
import { hasCode } from '../../shared/request.js';
import { api, type Reply } from '../api.js';

export type Member = Reply<'GET /me'>;

/** `member` is null for a guest, and undefined until that is known. */
export function useMember() {
  const query = useQuery({
    queryKey: ['member'],
    queryFn: () =>
      api.call('GET /me').catch((error) => {
        if (hasCode(error, 'unauthorized')) return null;
        throw error;
      }),
  });
  return { member: query.data, query };
}

/** The sign-in page, set to come back here. */
export const signInPath = () => `/sign-in?next=${encodeURIComponent(location.pathname)}`;
