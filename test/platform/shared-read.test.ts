import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { sharedRead } from '../../activities/platform/db/shared-read.js';

function readerByHand() {
  const queries = [];
  const read = sharedRead(() => new Promise((resolve, reject) => queries.push({ resolve, reject })));
  return { queries, read };
}

test('those who come during a query share the next one, and never the one that began before them', async () => {
  const [{ queries, read }, db] = [readerByHand(), {}];
  const answers = Promise.all([read(db, 'key'), read(db, 'key'), read(db, 'key')]);
  queries[0].resolve('old');
  await turn();
  queries[1].resolve('new');

  expect(await answers).toEqual(['old', 'new', 'new']);
  read(db, 'key');
  expect(queries).toHaveLength(3);
});

test('a failure is only that of its own callers', async () => {
  const [{ queries, read }, db] = [readerByHand(), {}];
  const answers = Promise.allSettled([read(db, 'key'), read(db, 'key')]);
  queries[0].reject(new Error('lost the connection'));
  await turn();
  queries[1].resolve('fine');

  expect(await answers).toMatchObject([{ status: 'rejected' }, { value: 'fine' }]);
});

test('nothing is shared between keys or databases', () => {
  const [{ queries, read }, db] = [readerByHand(), {}];
  read(db, 'one');
  read(db, 'other');
  read({}, 'one');
  expect(queries).toHaveLength(3);
});
