import type { Wording } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import type { Notes } from './notes.js';
import type { OldShop } from './source/old-shop.js';

/** Stands where an operator's name would, on what the import makes. */
export const IMPORTER = 'Dujiao-Next';

export interface Progress {
  step: Wording;
  /** Rows so far, for a step that may be long. */
  done?: number;
  total?: number;
}

/** What every step of one import works with. */
export interface Move {
  shop: OldShop;
  trx: Trx;
  /** Its `db` is `trx`, so nothing that is done through it escapes the transaction. */
  site: Site;
  now: Date;
  notes: Notes;
  /** Tells how far the current step has come. */
  advance(done: number, total: number): void;
}
