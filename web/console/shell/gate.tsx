import { useQuery } from '@tanstack/react-query';
import { useRef } from 'react';
import { hasCode } from '../../shared/request.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { hasUnsavedEdits } from '../editing/leave-guard.js';
import { type Session, SessionContext } from '../kit/session.js';
import { Entrance } from './entrance.js';
import { Shell } from './shell.js';

async function readSession(): Promise<Session | null> {
  try {
    const { operator } = await api.call('GET /session');
    if (!operator) return null;

    const { username, role } = operator;
    const [site, general] = await Promise.all([api.call('GET /site'), api.call('GET /settings/general')]);
    return {
      username,
      role,
      siteName: general.site_name,
      timeZone: general.time_zone,
      currency: site.currency,
      publicUrl: site.public_url,
      temporalUrl: site.temporal_ui_url,
      temporalNamespace: site.temporal_namespace,
    };
  } catch (error) {
    if (hasCode(error, 'unauthorized')) return null;
    throw error;
  }
}

/** The address is left alone while signed out, so a link in an alert still leads to its page after signing in. */
export function Gate() {
  const query = useQuery({ queryKey: ['session'], queryFn: readSession, refetchInterval: 30_000 });

  // A sign-in that ends mid-edit only hides the page, so that the same operator finds their edits afterwards.
  const last = useRef<Session | null>(null);
  const kept = query.data ?? (hasUnsavedEdits() ? last.current : null);
  last.current = kept;

  return (
    <Loaded query={query}>
      {(session) => (
        <>
          {!session && <Entrance />}
          {kept && (
            <div key={kept.username} hidden={!session}>
              <SessionContext value={kept}>
                <Shell />
              </SessionContext>
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}
