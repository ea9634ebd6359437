import { condition, defineSignal, setHandler, workflowInfo } from '@temporalio/workflow';
import { reasonForWait } from './progress.js';

const MAX_HISTORY_EVENTS = 500;

export interface Inbox<Name extends string> {
  /** Whether a signal has come since the last `take`. */
  hasNews(): boolean;
  /** Empties the inbox. Call it before loading facts, so that a signal that comes meanwhile is not missed. */
  take(): Set<Name | 'swept'>;
  /** Waits for a signal, or until the time is up. Show the reason first. Returns whether there is news. */
  wait(timeoutMs?: number): Promise<boolean>;
}

/** Signals carry no facts: each says that the database has news. Every inbox also hears an operator's sweep. */
export function listenFor<Name extends string>(...names: Name[]): Inbox<Name> {
  let received = new Set<Name | 'swept'>();
  for (const name of [...names, 'swept' as const])
    setHandler(defineSignal<[], string>(name), () => void received.add(name));

  const hasNews = () => received.size > 0;

  return {
    hasNews,
    take() {
      const taken = received;
      received = new Set();
      return taken;
    },
    async wait(timeoutMs) {
      if (hasNews()) return true;
      if (timeoutMs !== undefined) return condition(hasNews, Math.max(1, Math.ceil(timeoutMs)), reasonForWait());
      await condition(hasNews);
      return true;
    },
  };
}

/** Time to continue as new. */
export function historyIsLong(): boolean {
  return workflowInfo().historyLength > MAX_HISTORY_EVENTS;
}
