import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { Payment, Signature, Transfer } from './types.js';

export interface Merchant {
  name: string;
  /** Six digits. */
  id: string;
  keys: Record<string, string>;
  balance: string;
  webhookUrl?: string;
}

export interface ChainTransaction {
  hash: string;
  block: number;
  seconds: number;
  reverted: boolean;
  orphaned?: boolean;
  token: string;
  to: string;
  amount: string;
}

/** Everything that one stand-in remembers. */
export interface Books {
  merchants: Merchant[];
  payments: (Payment & { paidAt?: string })[];
  transfers: Transfer[];
  signatures: Signature[];
  collections: { merchant: string; mainCoin: boolean }[];
  chain: { height: number; transactions: ChainTransaction[] };
}

export function loadBooks(file: string | undefined): Books {
  if (file && existsSync(file)) {
    try {
      return JSON.parse(readFileSync(file, 'utf8'));
    } catch (cause) {
      throw new Error(`The sandbox cannot read ${file}. Delete it to start that stand-in afresh.`, { cause });
    }
  }
  const chain = { height: 1_000_000, transactions: [] };
  return { merchants: [], payments: [], transfers: [], signatures: [], collections: [], chain };
}

export function saveBooks(file: string | undefined, books: Books): void {
  if (!file) return;
  writeFileSync(`${file}.new`, JSON.stringify(books), { mode: 0o600 });
  renameSync(`${file}.new`, file);
}
