import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { layoutFaults, readSources } from './support/imports.js';

const sources = readSources(fileURLToPath(new URL('..', import.meta.url)));

test('no import runs upwards or closes a loop', () => {
  expect(layoutFaults(sources)).toEqual([]);
});

test.each([
  ['activities/trade/orders/new.ts', "import { a } from '../../money/payments/state.js';", /may not import/],
  ['activities/platform/db/new.ts', "import type {\n  A,\n} from '../../people/buyers/tables.js';", /may not import/],
  ['activities/people/buyers/new.ts', "export * from '../../subjects.js';", /may not import/],
  ['activities/trade/cards/new.ts', "await import('../../../api/server.js');", /may not import/],
  ['activities/trade/catalog/new.ts', "import type { A } from '../orders/tables.js';", /^loop: .*trade\/catalog/],
  ['activities/money/payments/new.ts', "import '../webhooks/webhooks.js';", /^loop: .*money\/webhooks/],
  ['activities/extras/new.ts', '', /in no wing/],
  ['web/shop/new.ts', "import { a } from '../../api/types.js';", /may not import/],
  ['web/shop/new.ts', "import type { A } from '../../activities/index.js';", /may not import/],
  ['workflows/new.ts', "import { a } from '../activities/index.js';", /may not import/],
  ['sandbox/new.ts', "import { a } from '../activities/platform/common/money.js';", /may not import/],
  ['api/new.ts', "import { a } from '../worker/relay.js';", /may not import/],
  ['worker/new.ts', "import { a } from '../cli/config.js';", /may not import/],
])('%s may not hold %j', (file, text, fault) => {
  expect(layoutFaults({ ...sources, [file]: text })).toContainEqual(expect.stringMatching(fault));
});
