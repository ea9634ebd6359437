import { randomKey } from '../shared/request.js';
import { stored } from './stored.js';

const unanswered = stored<Record<string, string>>('session', 'request-keys', {});

/**
 * Gives `send` an idempotency key that stays the same for the same `request` until it has succeeded. So trying again
 * after a lost reply, even after a reload, finds what the first try did and spends nothing more.
 */
export async function sendOnce<Reply>(request: unknown, send: (key: string) => Promise<Reply>): Promise<Reply> {
  const name = JSON.stringify(request);
  const key = unanswered.get()[name] ?? randomKey();
  unanswered.set({ ...unanswered.get(), [name]: key });

  const reply = await send(key);
  const { [name]: _answered, ...others } = unanswered.get();
  unanswered.set(others);
  return reply;
}
