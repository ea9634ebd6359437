import { useSyncExternalStore } from 'react';

/** A value that outlives the page. One in `localStorage` also follows changes made in other tabs. */
export function stored<Value>(storage: Storage, name: string, initial: Value) {
  const key = `waystation.${name}`;
  const listeners = new Set<() => void>();

  function read(): Value {
    try {
      return JSON.parse(storage.getItem(key) ?? 'null') ?? initial;
    } catch {
      return initial;
    }
  }

  let value = read();
  function show(next: Value) {
    value = next;
    for (const listener of listeners) listener();
  }
  addEventListener('storage', (event) => {
    if (event.storageArea === storage && event.key === key) show(read());
  });

  function subscribe(listener: () => void) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  return {
    get: () => value,
    set(next: Value) {
      storage.setItem(key, JSON.stringify(next));
      show(next);
    },
    useValue: () => useSyncExternalStore(subscribe, () => value),
  };
}

export type Stored<Value> = ReturnType<typeof stored<Value>>;
