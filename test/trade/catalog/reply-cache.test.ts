import { expect, it, vi } from 'vitest';
import { ReplyCache } from '../../../api/upstream/reply-cache.js';

it('renders once for each version, however many ask together', async () => {
  const cache = new ReplyCache();
  const render = vi.fn(async () => ({ call: render.mock.calls.length }));
  const read = async (version) => JSON.parse(String(await cache.get('page', version, render))).call;

  expect(await Promise.all([read(1), read(1), read(1)])).toEqual([1, 1, 1]);
  expect([await read(1), await read(2), await read(2)]).toEqual([1, 2, 2]);
});

it('does not keep a failure', async () => {
  const cache = new ReplyCache();
  await expect(cache.get('page', 1, () => Promise.reject(new Error('down')))).rejects.toThrow('down');
  expect(String(await cache.get('page', 1, async () => ({})))).toBe('{}');
});

it('forgets the oldest replies when they outgrow its memory', async () => {
  const cache = new ReplyCache();
  for (let page = 0; page < 20; page += 1) await cache.get(`${page}`, 1, async () => ['x'.repeat(2 ** 20)]);

  expect((await cache.get('19', 1, async () => [])).length).toBeGreaterThan(2 ** 20);
  expect(String(await cache.get('0', 1, async () => []))).toBe('[]');
});

it.each([
  ['a little', `${'x'.repeat(200)}é商品😀`, true],
  ['much', '商品'.repeat(200), false],
])('a reply with %s other text than ASCII reads back the same', async (_, title, isEscaped) => {
  const body = await new ReplyCache().get('page', 1, async () => ({ title }));
  expect([JSON.parse(body.toString()).title, body.every((byte) => byte < 128)]).toEqual([title, isEscaped]);
});
