import { useQuery } from '@tanstack/react-query';
import { language } from '../../shared/language.js';
import { api, type Reply } from '../api.js';

export type Member = Reply<'GET /me'>;

/** `member` is null for a guest, and undefined until that is known. */
export function useMember() {
  const query = useQuery({
    queryKey: ['member'],
    queryFn: async () => (await api.call('GET /session')).buyer,
  });
  return { member: query.data, query };
}

/** The sign-in page, set to come back here. */
export const signInPath = () => `/sign-in?next=${encodeURIComponent(location.pathname)}`;

export const mailLanguage = () => (language() === 'en' ? ('en' as const) : ('zh' as const));
