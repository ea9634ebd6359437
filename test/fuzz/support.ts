import fc from 'fast-check';
import { vi } from 'vitest';
import { resellFromFake } from '../support/fake-supplier.js';
import { startSite } from '../support/site.js';

/** `FUZZ_SEED` and `FUZZ_SCALE` make for another run, or a longer one. */
export const runs = (count) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: count * Number(process.env.FUZZ_SCALE ?? 1),
});

export const ODD_TEXTS = [
  ...['', ' ', '\n', '\0', '\ud800', '😀', 'İß中文', '%', '\\', "'", '"', '<b>', '=1+1', '__proto__', 'constructor'],
  ...['0', '-1', '1e999', 'NaN', '0.001', '0.00', '999999999999.99', '9'.repeat(20), `0.${'0'.repeat(17)}1`],
  ...['0000-01-01T00:00:00Z', '9999-12-31T23:59:59+23:59', '2026-02-30T00:00:00Z', '0000-01-01', '9999-12-31'],
  ...[99, 199, 499].map((length) => `${'x'.repeat(length)}😀`),
  // Too long for an index, and it does not compress.
  Array.from({ length: 3000 }, (_, index) => String.fromCodePoint(0x4e00 + ((index * 7919) % 20_000))).join(''),
];

export const ODD_NUMBERS = [0, -1, 0.5, 32_768, 2 ** 31 - 1, 2 ** 31, -(2 ** 31) - 1, Number.MAX_SAFE_INTEGER, 1e21];

export const oddValue = fc.oneof(
  fc.constantFrom(...ODD_TEXTS),
  fc.constantFrom(...ODD_NUMBERS),
  fc.constantFrom(undefined, null, true, [], {}, [null], { toString: 1 }, [{ key: { toString: 1 }, value: 'x' }]),
  fc.jsonValue({ maxDepth: 2 }),
);

function pathsIn(value, path = []) {
  const children = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return [path, ...children.flatMap(([key, child]) => pathsIn(child, [...path, key]))];
}

/** Makes functions that swap one value of a message, at any depth. Random bytes would never get past JSON. */
export const damage = fc.tuple(fc.nat(), oddValue).map(([position, value]) => {
  function swap(message) {
    const holder = { root: structuredClone(message) };
    const paths = pathsIn(holder).slice(1);
    const path = paths[position % paths.length];
    path.slice(0, -1).reduce((parent, key) => parent[key], holder)[path.at(-1)] = value;
    return holder.root;
  }
  return Object.assign(swap, { toString: () => `value ${position} becomes ${fc.stringify(value).slice(0, 200)}` });
});

/**
 * A site with no worker that can call nobody, since made-up input may name any host. Only `supplier`, a stand-in
 * whose goods it resells, can be reached. `errors` has the causes of the site's 500s.
 */
export async function startSealedSite() {
  const shop = await startSite({ worker: false });
  const supplier = await resellFromFake(shop);
  const { http, log } = shop.site;
  const send = http.send.bind(http);
  const errors = [];

  vi.spyOn(http, 'send').mockImplementation(async (request) =>
    request.url.startsWith(`${supplier.url}/`) ? send(request) : { kind: 'not_sent', reason: 'sealed' },
  );
  vi.spyOn(log, 'error').mockImplementation(({ cause }) => errors.push(cause));
  return Object.assign(shop, { supplier, errors });
}
