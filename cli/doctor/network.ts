import { sql } from 'kysely';
import type { Site } from '../../activities/platform/site.js';
import { suppliersOf } from './counterparties.js';
import { type Finding, ok, PROBE_TIMEOUT_MS, problem, warning } from './finding.js';
import { FORGED_VISITOR, judgeProxy } from './proxy.js';

/** Peers refuse a signature that is 60 s off. */
const SKEW_SECONDS = { warning: 10, problem: 45 };

const get = ({ http }: Site, url: string, headers?: Record<string, string>) =>
  http.send({ method: 'GET', url, headers, urlFrom: 'operator', timeoutMs: PROBE_TIMEOUT_MS });

export async function checkPublicUrl(site: Site): Promise<Finding[]> {
  const { publicUrl } = site.config;
  const reply = await get(site, `${publicUrl}/readyz`, { 'X-Forwarded-For': FORGED_VISITOR });

  if (reply.kind !== 'reply') return [problem(`${publicUrl} does not answer: ${reply.reason}`)];
  if (reply.status !== 200 || !reply.body.includes('"outbox"')) {
    return [problem(`${publicUrl}/readyz answers HTTP ${reply.status}, and not as a Waystation that is ready`)];
  }
  return [judgeAddress(publicUrl), ...judgeProxy(site.config, reply.body.toString())];
}

function judgeAddress(publicUrl: string): Finding {
  const { protocol, hostname } = new URL(publicUrl);
  if (/^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)) {
    return warning(`${publicUrl} answers, but suppliers and gateways cannot call it; set PUBLIC_URL`);
  }
  return protocol === 'https:' ? ok(`${publicUrl} answers`) : warning(`${publicUrl} answers, but without TLS`);
}

/** Against the clocks that matter: the database's and the suppliers'. */
export async function checkClock(site: Site): Promise<Finding[]> {
  const compare = (other: string, time: number): Finding => {
    const skew = Math.round((site.now().getTime() - time) / 1000);
    if (Math.abs(skew) < SKEW_SECONDS.warning) return ok(`agrees with ${other}`);
    const level = Math.abs(skew) < SKEW_SECONDS.problem ? warning : problem;
    return level(`${Math.abs(skew)} s ${skew > 0 ? 'ahead of' : 'behind'} ${other}; peers allow 60`);
  };

  const { now } = await site.db.selectNoFrom(sql<Date>`clock_timestamp()`.as('now')).executeTakeFirstOrThrow();
  const withDatabase = compare('the database', now.getTime());
  const withSuppliers = (await suppliersOf(site)).map(async ({ name, site_url }) => {
    const reply = await get(site, `${site_url}/`);
    // A cached page carries the date on which it was made.
    const time = reply.kind === 'reply' && !reply.headers.age && Date.parse(reply.headers.date ?? '');
    return time ? [compare(name, time)] : [];
  });
  return [withDatabase, ...(await Promise.all(withSuppliers)).flat()];
}
