import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { Refusal } from '../../platform/common/errors.js';
import { verbatim } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { sharedRead } from '../../platform/db/shared-read.js';
import type { Site } from '../../platform/site.js';
import type { Level } from '../catalog/pricing.js';

/** A site that buys from us. */
export interface Peer {
  credentialId: number;
  buyerId: number;
  secret: string;
  level: Level | null;
  /** When this buyer's level, or its rate, last changed. */
  pricingChangedAt: Date;
  /** Changes with anything in the catalogue. It is read here to spare a cached page a second query. */
  catalogVersion: number;
}

interface Row {
  id: number;
  buyer_id: number;
  sealed_secret: Buffer;
  buyer_status: string;
  level_id: number | null;
  rate: string;
  pricing_changed_at: Date;
  catalog_version: number;
}

const GATHER_MS = 4;

async function readCredential(db: Db, apiKey: string): Promise<Row | undefined> {
  const { rows } = await sql<Row>`
    select c.id, c.buyer_id, c.sealed_secret, b.status as buyer_status, l.rate,
      case when l.is_active then l.id end as level_id,
      greatest(b.level_changed_at, l.updated_at) as pricing_changed_at,
      (select coalesce(sum(ticks), 0)::bigint from catalog_clock) as catalog_version
    from credentials c join buyers b on b.id = c.buyer_id left join member_levels l on l.id = b.level_id
    where c.api_key = ${apiKey} and c.status = 'approved' and c.is_active`.execute(db);
  return rows[0];
}

const findCredential = sharedRead(readCredential);

/** This query is most of what a cached page costs, and after a pause more requests share it. */
const findCredentialUnhurried = sharedRead((db, apiKey: string) =>
  sleep(GATHER_MS).then(() => readCredential(db, apiKey)),
);

export async function findPeer({ db, vault }: Site, apiKey: string, { mayPause = false } = {}): Promise<Peer> {
  const row = await (mayPause ? findCredentialUnhurried : findCredential)(db, apiKey);
  if (!row) throw new Refusal(403, 'invalid_api_key', verbatim('the API key is unknown, not approved or switched off'));
  if (row.buyer_status !== 'active')
    throw new Refusal(403, 'user_disabled', verbatim("the API key's owner is disabled"));

  return {
    credentialId: row.id,
    buyerId: row.buyer_id,
    secret: vault.open(row.sealed_secret),
    level: row.level_id === null ? null : { id: row.level_id, rate: row.rate },
    pricingChangedAt: row.pricing_changed_at,
    catalogVersion: row.catalog_version,
  };
}
