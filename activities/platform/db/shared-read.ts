import type { Db } from './database.js';

interface Flight<Result> {
  running: Promise<Result>;
  /** Starts when `running` ends, for everyone who has come meanwhile. */
  next?: Promise<Result>;
}

/**
 * Lets simultaneous requests for one key share a query. It is no cache: whoever comes while one is running waits for
 * the next, so every answer was read after its request began. Callers must not change the result.
 */
export function sharedRead<Key, Result>(read: (db: Db, key: Key) => Promise<Result>) {
  const flightsByDb = new WeakMap<Db, Map<Key, Flight<Result>>>();

  return (db: Db, key: Key): Promise<Result> => {
    const flights = flightsByDb.get(db) ?? new Map<Key, Flight<Result>>();
    flightsByDb.set(db, flights);

    function start(): Promise<Result> {
      const flight: Flight<Result> = {
        running: read(db, key).finally(() => {
          if (!flight.next) flights.delete(key);
        }),
      };
      flights.set(key, flight);
      return flight.running;
    }

    const flight = flights.get(key);
    if (!flight) return start();
    flight.next ??= flight.running.then(start, start);
    return flight.next;
  };
}
