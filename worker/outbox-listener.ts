import type { Site } from '../activities/platform/site.js';

/** Covers rows that come due later, and notifications lost with a connection. */
const POLL_MS = 500;

export interface OutboxListener {
  /** Resolves when there may be rows to send, at once if there was news since the last call. */
  nextWake(): Promise<void>;
  stop(): void;
}

export function listenForOutbox({ notifications, gate }: Site): OutboxListener {
  let hasNews = false;
  let wake: (() => void) | undefined;

  function notify(): void {
    hasNews = true;
    wake?.();
  }
  const unsubscribe = notifications.subscribe('outbox', notify);
  gate.onRelief = notify;

  return {
    async nextWake() {
      notifications.keepListening('outbox');

      if (!hasNews) {
        let timer: NodeJS.Timeout | undefined;
        await new Promise<void>((resolve) => {
          wake = resolve;
          timer = setTimeout(resolve, POLL_MS);
        });
        clearTimeout(timer);
      }
      hasNews = false;
    },
    stop() {
      unsubscribe();
      notify();
    },
  };
}
