import { setTimeout as sleep } from 'node:timers/promises';

/** A cancel can wait out several leases at each of two sites, with longer pauses after each. */
const PATIENCE_MS = 900_000;

/** Repeats a request until its answer is definite, as a careful client does. */
export async function insist(send) {
  const deadline = Date.now() + PATIENCE_MS;

  for (let pauseMs = 100; ; pauseMs = Math.min(pauseMs * 2, 1500)) {
    const reply = await send().catch((error) => ({ status: 599, body: error.cause?.message ?? error.message }));
    if (reply.status < 500) return reply;
    if (Date.now() > deadline) {
      throw new Error(`no definite answer to ${send}; the last: ${JSON.stringify(reply.body)}`);
    }
    await sleep(pauseMs);
  }
}

/** The body of an answer that must be a success. */
export async function insistOn(send) {
  const { status, body } = await insist(send);
  if (status !== 200) throw new Error(`${send} was answered ${status} ${JSON.stringify(body)}`);
  return body;
}

/** A POST that may be refused. */
export const press = (client, path, body?) => insist(() => client.send('POST', path, body));

export const read = (client, path) => insistOn(() => client.send('GET', path));

/** The one refusal that an order in a run may meet. Any other is an error. */
export function isOutOfStock({ status, body }) {
  if (['insufficient_stock', 'product_out_of_stock'].includes(body.error_code)) return true;
  if (status !== 200 || body.ok === false) throw new Error(`an order was answered ${status} ${JSON.stringify(body)}`);
  return false;
}
