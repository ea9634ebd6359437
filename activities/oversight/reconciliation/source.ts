import type { RawBuilder } from 'kysely';
import type { Site } from '../../platform/site.js';
import type { Aspect, Comparison } from './comparison.js';
import type { Part } from './tables.js';

export type Examination =
  | {
      kind: 'compared';
      comparisons: Comparison[];
      orderId?: number | null;
      /** Stored callbacks stood in for a query, so there is no pace to keep. */
      askedNobody?: boolean;
      /** Hands the healable differences to the record's own workflow. It must be safe to repeat. */
      heal?(): Promise<unknown>;
    }
  | { kind: 'failed'; reason: string }
  /** Pacing or a 429, which is no failure. */
  | { kind: 'later'; waitMs: number; reason: string };

export const GATEWAY_IS_BUSY: Examination = { kind: 'later', waitMs: 3000, reason: 'the gateway is slow to answer' };

/** One kind of record that both we and a counterparty keep. */
export interface Source {
  /** A run whose type does not compare this leaves the source out. */
  needs: Aspect;
  /** Selects `counterparty_id`, `counterparty`, `record_id`, `reference`, `is_open` and `created_at`. */
  records: RawBuilder<unknown>;
  /** Asks the counterparty about one record. It sends nothing that could move money or goods. */
  examine(site: Site, part: Part, recordId: number): Promise<Examination>;
  /** Reads our side of many records at once, and gives an `examine` for them that is good for a few seconds. */
  readAhead?(site: Site, part: Part, recordIds: number[]): Promise<Source['examine']>;
}
