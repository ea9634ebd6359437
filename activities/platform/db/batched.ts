import type { Db } from './database.js';
import { sharedRead } from './shared-read.js';

/**
 * Lets simultaneous requests of one group share a statement: the items that come while one is running go in the next.
 * A lone request waits for nothing. Every caller gets the whole result, and must not change it.
 */
export function batched<Item, Result>(run: (db: Db, items: Item[]) => Promise<Result>) {
  const waitingByDb = new WeakMap<Db, Map<string, Set<Item>>>();

  const runWaiting = sharedRead((db, group: string) => {
    const items = [...(waitingByDb.get(db)?.get(group) ?? [])];
    waitingByDb.get(db)?.delete(group);
    return run(db, items);
  });

  return (db: Db, group: string, item: Item): Promise<Result> => {
    const waiting = waitingByDb.get(db) ?? new Map<string, Set<Item>>();
    waitingByDb.set(db, waiting.set(group, (waiting.get(group) ?? new Set<Item>()).add(item)));
    return runWaiting(db, group);
  };
}
