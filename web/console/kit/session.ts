import { createContext, useContext } from 'react';
import type { Role } from '../../../api/types.js';
import type { Phrase } from '../../shared/language.js';

export type { Role };

export const ROLE_NAMES: Record<Role, Phrase> = {
  owner: ['Owner', '店主'],
  operator: ['Operator', '操作员'],
  read_only: ['Read-only', '只读'],
};

export interface Session {
  username: string;
  role: Role;
  siteName: string;
  currency: string;
  timeZone: string;
  publicUrl: string;
  temporalUrl: string | null;
  temporalNamespace: string;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error('nobody is signed in');
  return session;
}

const RANKS: Record<Role, number> = { read_only: 0, operator: 1, owner: 2 };

export const isAtLeast = (role: Role, least: Role) => RANKS[role] >= RANKS[least];

/** Only spares people buttons that would be refused. The server decides. */
export const useMay = (least: Role) => isAtLeast(useSession().role, least);

/** The forms for signing in have no role to go by. */
export function useMayIfSignedIn(least: Role): boolean {
  const session = useContext(SessionContext);
  return !session || isAtLeast(session.role, least);
}
