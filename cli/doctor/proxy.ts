import { z } from 'zod';
import { parseExactJson } from '../../activities/platform/common/json.js';
import type { Config } from '../../activities/platform/config.js';
import { type Finding, ok, problem } from './finding.js';

/** From a range kept for examples. It is only ever written in a header. */
export const FORGED_VISITOR = '192.0.2.1';

const sighting = z.object({
  forwarding: z.object({ header: z.string(), untrusted_proxy: z.string().nullable() }),
});

/** Judges by what `/readyz` saw of a request that claimed to be forwarded for `FORGED_VISITOR`. */
export function judgeProxy({ publicUrl, port }: Config, body: string): Finding[] {
  const seen = sighting.safeParse(parseExactJson(body)).data?.forwarding;
  const shared = 'so all visitors share one address and its limits';

  // The API speaks no TLS. With plain HTTP, an untouched header may mean that there is no proxy at all.
  const mayBeDirect = !publicUrl.startsWith('https:') && (seen?.untrusted_proxy || publicUrl.endsWith(`:${port}`));
  if (seen?.header === FORGED_VISITOR && mayBeDirect) return [];

  if (!seen) return [problem(`the proxy sends no X-Forwarded-For, ${shared}`)];
  if (seen.header === FORGED_VISITOR) {
    const effect = seen.untrusted_proxy ? shared : 'so visitors share one address or choose their own';
    return [problem(`no proxy adds the visitor to X-Forwarded-For, ${effect}`)];
  }
  if (seen.untrusted_proxy) {
    return [problem(`the proxy connects from ${seen.untrusted_proxy}, which is not in TRUSTED_PROXIES, ${shared}`)];
  }
  return [ok("the proxy passes each visitor's address on")];
}
