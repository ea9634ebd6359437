import { request } from 'undici';
import { expect, onTestFinished, test } from 'vitest';
import { checkPublicUrl } from '../../cli/doctor/network.js';
import { listen } from '../support/http.js';
import { startSite } from '../support/site.js';

const PROXIES = {
  appends: (given) => `${given}, 127.0.0.5`,
  replaces: () => '127.0.0.5',
  'passes on': (given) => given,
  strips: () => undefined,
};

test.each([
  ['appends', '127.0.0.1', /^ok: the proxy passes/],
  ['replaces', '127.0.0.1', /^ok: the proxy passes/],
  ['appends', '', /^problem: the proxy connects from 127\.0\.0\.1, which is not in TRUSTED_PROXIES/],
  ['replaces', '172.28.90.1', /^problem: the proxy connects from 127\.0\.0\.1/],
  ['passes on', '127.0.0.1', /^problem: .*choose their own/],
  ['strips', '127.0.0.1', /^problem: the proxy sends no X-Forwarded-For/],
])('doctor judges a proxy that %s the header, with TRUSTED_PROXIES=%s', async (conduct, TRUSTED_PROXIES, verdict) => {
  const proxy = await listen(async ({ url, headers }) => {
    const forwarded = { 'X-Forwarded-For': PROXIES[conduct](headers['x-forwarded-for']) };
    return { body: await (await request(shop.url + url, { headers: forwarded })).body.text() };
  });
  const shop = await startSite({ worker: false, env: { PUBLIC_URL: proxy.url, TRUSTED_PROXIES } });
  onTestFinished(() => Promise.all([shop.stop(), proxy.close()]));

  const [, finding] = await checkPublicUrl(shop.site);
  expect(`${finding.level}: ${finding.text}`).toMatch(verdict);
});
