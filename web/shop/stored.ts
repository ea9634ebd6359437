import { useSyncExternalStore } from 'react';

type Place = 'local' | 'session';

/** Where storage is off or full, as in some apps' browsers, even naming it throws. */
function withStorage<Result>(place: Place, use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(place === 'local' ? localStorage : sessionStorage);
  } catch {
    return undefined;
  }
}

export const forgetVisit = () => withStorage('session', (storage) => storage.clear());

/**
 * A value that outlives the page, or with no storage lasts until it is reloaded. A `local` one also follows changes
 * made in other tabs.
 */
export function stored<Value>(place: Place, name: string, initial: Value) {
  const key = `waystation.${name}`;
  const listeners = new Set<() => void>();

  const read = (): Value => withStorage(place, (storage) => JSON.parse(storage.getItem(key) ?? 'null')) ?? initial;

  let value = read();
  function show(next: Value) {
    value = next;
    for (const listener of listeners) listener();
  }
  addEventListener('storage', (event) => {
    if (event.key === key) show(read());
  });

  function subscribe(listener: () => void) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  return {
    get: () => value,
    set(next: Value) {
      withStorage(place, (storage) => storage.setItem(key, JSON.stringify(next)));
      show(next);
    },
    useValue: () => useSyncExternalStore(subscribe, () => value),
  };
}

export type Stored<Value> = ReturnType<typeof stored<Value>>;
