import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isStorable } from '../../../../activities/platform/common/json.js';
import { GATEWAY_NAMES } from '../../../../sandbox/index.js';
import { readWebhook, scripted, useSandbox } from './support.js';

const bench = useSandbox();
const RUNS = { seed: 20_260_101, numRuns: 300 };

const oddValue = fc.oneof(
  fc.constantFrom(
    undefined,
    null,
    '',
    0,
    '0',
    -1,
    1e21,
    '1e999',
    '0E-8',
    'NaN',
    '\0',
    '\ud800',
    '__proto__',
    [],
    {},
    true,
  ),
  fc.constantFrom('9'.repeat(500), 'javascript:alert(1)', '0x', `0x${'f'.repeat(64)}`),
  fc.jsonValue({ maxDepth: 2 }),
);

function pathsIn(value, path = []) {
  const children = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return [path, ...children.flatMap(([key, child]) => pathsIn(child, [...path, key]))];
}

/** Real JSON with one value, at any depth, swapped for another. Random bytes alone would never get past the parser. */
function swapped(text, position, value) {
  const holder = { root: JSON.parse(text) };
  const paths = pathsIn(holder.root, ['root']);
  const path = paths[position % paths.length];
  path.slice(0, -1).reduce((parent, key) => parent[key], holder)[path.at(-1)] = value;
  return JSON.stringify(holder.root) ?? '';
}

/** Whatever came in, what goes on to the database and the pages is fit for them. */
function expectFit(result) {
  JSON.stringify(result, (key, value) => {
    if (typeof value === 'string') expect(isStorable(value)).toBe(true);
    if (key === 'amount') expect(value).toMatch(/^\d+(\.\d+)?$/);
    if (key === 'url' && value) expect(value).toMatch(/^https?:\/\//);
    return value;
  });
}

describe.each(GATEWAY_NAMES)('%s', (name) => {
  async function paid() {
    const joined = await bench.channel(name);
    const payment = await joined.create();
    await joined.standIn.pay(payment.reference);
    return { ...joined, payment, webhook: joined.webhooks[0] };
  }

  test('a damaged webhook is refused, or says what the true one said', async () => {
    const { client, gateway, webhook, notices } = await paid();
    // Epay's comes as a query string, and is damaged as the same fields in JSON, which it may post too.
    if (name === 'epay')
      Object.assign(webhook, {
        query: '',
        body: Buffer.from(JSON.stringify(Object.fromEntries(new URLSearchParams(webhook.query)))),
      });
    const damaged = fc.oneof(
      fc.uint8Array({ maxLength: 200 }),
      fc.tuple(fc.nat(), oddValue).map(([position, value]) => swapped(webhook.body.toString(), position, value)),
      fc
        .tuple(fc.nat(webhook.body.length - 1), fc.nat(255))
        .map(([position, byte]) => webhook.body.with(position, byte)),
      fc.nat(webhook.body.length).map((length) => webhook.body.subarray(0, length)),
    );
    fc.assert(
      fc.property(damaged, (body) => {
        const notice = readWebhook(client, body, webhook);
        expectFit(notice);
        if (notice.ok === false) return;
        if (gateway.capabilities.signedWebhooks) expect(notice).toEqual(notices[0]);
        else expect(notice.report.state).toBe('confirming');
      }),
      RUNS,
    );
    expect(readWebhook(client, '['.repeat(100_000), webhook).ok).toBe(false);
  });

  test('any signed payload is read or called unreadable', async () => {
    const { client, webhook } = await paid();
    const { payload } = client.verifyWebhook(webhook);
    fc.assert(
      fc.property(fc.nat(), oddValue, (position, value) => {
        const notice = client.translateWebhook(swapped(payload, position, value));
        expect(['payment', 'payout', 'unreadable']).toContain(notice.kind);
        expectFit(notice);
      }),
      RUNS,
    );
  });

  test('no reply makes a call throw, and none that is unreadable makes a submitted payout refused', async () => {
    const { gateway, settings, payment, order, payout, standIn } = await paid();
    if (name === '1bitpay') await standIn.requestSignature({ from: 'a', to: 'b', amount: '1', chainId: '1' });
    const [newOrder, newPayout] = [order(), gateway.capabilities.payouts && payout()];
    const calls = {
      create: (client) => client.createPayment(newOrder),
      query: (client) => client.queryPayment?.(payment),
      submit: (client) => client.payouts?.submit(newPayout),
      queryPayout: (client) => client.payouts?.query?.(newPayout),
      balance: (client) => client.balance?.(),
      pending: (client) => client.cosigner?.pending(1, 20),
      test: (client) => client.test(),
    };

    for (const [call, run] of Object.entries(calls)) {
      const replies = [];
      const send = async (request) => {
        const reply = bench.http.send(request);
        replies.push(reply);
        return reply;
      };
      if (!(await run(gateway.connect(settings, { http: { send }, now: () => new Date() })))) continue;
      const recorded = await Promise.all(replies);

      const property = fc.asyncProperty(
        fc.nat(recorded.length - 1),
        fc.nat(),
        oddValue,
        async (which, position, value) => {
          const script = recorded.map((reply, index) =>
            index === which ? { ...reply, body: swapped(reply.body.toString(), position, value) } : reply,
          );
          const outcome = await run(scripted(name, settings, () => script.shift() ?? '').client);
          expectFit(outcome);
          if (call === 'submit') expect(outcome).not.toMatchObject({ kind: 'refused', sent: true });
        },
      );
      await fc.assert(property, { ...RUNS, numRuns: 100 });
    }
  });
});
