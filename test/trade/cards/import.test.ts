import { request } from 'node:http';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { addCardProduct } from '../../support/goods.js';
import { eventually, startSite } from '../../support/site.js';
import { cardShop } from './shop.js';
import { workbookOf } from './workbook.mjs';

let running;
let shop;

beforeAll(async () => {
  running = await startSite({ worker: false });
  shop = cardShop(running);
});
afterAll(() => running.stop());

const numbered = (prefix, count) => Array.from({ length: count }, (_, n) => `${prefix}-${n}`);

describe('importing', () => {
  test('a list is stored encrypted and in order', async () => {
    const sku = await shop.newSku();
    const report = await running.admin.post(`/skus/${sku}/cards`, { cards: ['secret', ' a+b%2B,"中" ', '', '007'] });

    expect(report).toMatchObject({ found: 3, imported: 3, duplicates: 0 });
    expect(await shop.secretsOf(report.batch_id)).toEqual(['secret', 'a+b%2B,"中"', '007']);
    expect(await shop.stockOf(sku)).toBe(3);
    const stored = await running.db.selectFrom('cards').select('sealed_secret').execute();
    expect(stored.filter((card) => card.sealed_secret.includes('a+b%2B'))).toEqual([]);
  });

  test.each([
    ['a paste', 'p+1,%2B\r\n\r\np2', '', ['p+1,%2B', 'p2']],
    ['GBK', iconv.encode('三月\n序号;卡密\n1;"月卡;1"\n', 'gbk'), 'filename=三月.CSV', ['月卡;1']],
    ['Big5', iconv.encode('卡密\n點數-1', 'big5'), 'encoding=big5', ['點數-1']],
    ['XLSX', workbookOf({ Cards: [['Secret'], ['0042'], [43]] }), '', ['0042', '43']],
  ])('%s', async (_name, file, query, cards) => {
    const { body } = await shop.upload(await shop.newSku(), file, query);
    expect(await shop.secretsOf(body.batch_id)).toEqual(cards);
  });

  test('a preview tells what the import then does, and stores nothing', async () => {
    const sku = await shop.newSku();
    const file = 'id,secret\n1,v1\n2,v2\n3,v1\n4,';
    const expected = { found: 3, imported: 2, skipped: 1, first_duplicates: [{ line: 4, same_as_line: 2 }] };

    const { body } = await shop.upload(sku, file, 'preview=true');
    expect(body).toMatchObject({ ...expected, batch_id: null, ignored_columns: ['id'] });
    expect(body.sample[1]).toEqual({ line: 3, text: 'v2' });
    expect(await shop.stockOf(sku)).toBe(0);
    expect((await shop.upload(sku, file)).body).toMatchObject({ ...expected, sample: [] });
  });

  test.each([
    ['卡号,卡密,面值\n8800001,1234,100', 'columns', 'columns=卡号，卡密&separator=%20', '8800001 1234'],
    ['账号：u1\n密码：p1\n\n账号：u2\n密码：p2', 'blocks', 'lines_per_card=2', '账号：u1----密码：p1'],
    ['区服|角色\ns1|hero', 'heading', 'header_line=1', 's1|hero'],
  ])('%j stops and asks, and once answered is sold whole', async (file, about, answer, card) => {
    const sku = await shop.newSku();
    for (const query of ['', 'preview=true', 'offer_choices=true']) {
      expect(await shop.upload(sku, file, query)).toMatchObject({
        status: 400,
        body: { error_code: 'unreadable_file', error_message_zh: expect.stringMatching(/^第 1 行：[^a-z]+$/) },
      });
    }
    expect((await shop.upload(sku, file, 'preview=true&offer_choices=true')).body).toMatchObject({
      question: { about },
    });
    expect(await shop.stockOf(sku)).toBe(0);

    await shop.upload(sku, file, answer);
    expect(await shop.deliveredBy(sku, 1)).toBe(card);
  });

  test('a fault on the last line leaves nothing behind', async () => {
    const sku = await shop.newSku();
    const reply = await shop.upload(sku, [...numbered('fault', 8000), 'bad\x07'].join('\n'));

    expect(reply).toMatchObject({
      status: 400,
      body: { error_message: 'line 8001: the card holds a control character' },
    });
    expect(await shop.stockOf(sku)).toBe(0);
    expect((await running.admin.get(`/card-batches?sku_id=${sku}`)).items).toEqual([]);
  });

  test('an empty column of cards is named', async () => {
    const { body } = await shop.upload(
      await shop.newSku(),
      workbookOf({ Cards: [['March'], ['no', '卡密'], [1, '']] }),
    );
    expect(body.error_message).toBe('line 2: the file holds no cards: column 2 is empty below this header');
  });

  test('what cannot be meant is refused', async () => {
    const sku = await shop.newSku();
    const path = `/skus/${sku}/cards`;
    const asForm = { 'Content-Type': 'multipart/form-data; boundary=x' };

    expect((await shop.upload(sku, 'A1', 'preveiw=true')).status).toBe(400);
    for (const query of ['columns=1&column=1', 'columns=1,', 'lines_per_card=0', 'separator=%0A', 'header_line=9']) {
      expect((await shop.upload(sku, 'A1', query)).status).toBe(400);
    }
    expect((await running.admin.send('POST', `${path}/import`, '--x', asForm)).status).toBe(400);
    expect((await running.admin.send('POST', path, { cards: ['ok', 'a\nb'] })).body.error_message).toMatch(/^card 2 /);
    expect((await shop.upload(await shop.newSku('manual'), 'A1')).body.error_code).toBe('not_a_card_sku');
    expect((await shop.upload(999_999, 'A1')).status).toBe(404);
    expect(await shop.stockOf(sku)).toBe(0);
  });

  function startUpload(sku, length, query = '') {
    const headers = { Authorization: `Bearer ${running.env.ADMIN_TOKEN}`, 'Content-Length': length };
    const upload = request(`${running.url}/api/v1/admin/skus/${sku}/cards/import?${query}`, {
      method: 'POST',
      headers,
    });
    upload.on('error', () => {}).write('first\n');
    return upload;
  }

  test('an oversized file is refused before it is sent', async () => {
    const upload = startUpload(await shop.newSku(), 200 * 1024 * 1024);
    const status = await new Promise((resolve) => upload.on('response', (reply) => resolve(reply.statusCode)));
    upload.destroy();
    expect(status).toBe(413);
  });

  test('uploads wait their turn, and broken ones store nothing and give it up', async () => {
    const sku = await shop.newSku();
    const progressOf = (key) => running.admin.send('GET', `/card-imports/${key}`);
    const uploads = [];
    for (const [key, stage] of ['uploading', 'uploading', 'waiting'].entries()) {
      uploads.push(startUpload(sku, 1000, `progress_key=${key}`));
      await eventually(async () => expect((await progressOf(key)).body.stage).toBe(stage));
    }
    await running.admin.post(`/skus/${sku}/cards`, { cards: ['not-kept-waiting'] });

    for (const upload of uploads.reverse()) upload.destroy();
    for (const key of uploads.keys()) await eventually(async () => expect((await progressOf(key)).status).toBe(404));
    expect((await shop.upload(sku, 'after-the-break')).body.imported).toBe(1);
    expect(await shop.stockOf(sku)).toBe(2);
  });
});

describe('delivery', () => {
  test('is exactly what was imported, in the order of the file', async () => {
    const sku = await shop.newSku();
    const file = 'no,secret\r\n1,a+b\r\n2,a%2Bb\r\n3,"x,y"\r\n4,"say ""hi"""\r\n5,000123\r\n6,月卡：甲\r\n';
    await shop.upload(sku, iconv.encode(file, 'gbk'), 'filename=cards.csv');

    expect(await shop.deliveredBy(sku, 6)).toBe('a+b\na%2Bb\nx,y\nsay "hi"\n000123\n月卡：甲');
  });

  test('of a reusable text never runs out', async () => {
    const { skuId } = await addCardProduct(running, { count: 0, supply: 'text', text: '链接 a+b\n提取码 007' });
    expect(await shop.deliveredBy(skuId, 1)).toBe('链接 a+b\n提取码 007');
    expect(await shop.deliveredBy(skuId, 2)).toBe('链接 a+b\n提取码 007\n链接 a+b\n提取码 007');
    expect(await shop.stockOf(skuId)).toBeNull();
  });
});

describe('duplicates', () => {
  test('are caught across SKUs and among sold cards, unless allowed', async () => {
    const [one, other] = [await shop.newSku(), await shop.newSku()];
    const { batch_id } = (await shop.upload(one, 'd1\nd2')).body;
    await shop.buy(one);

    expect((await shop.upload(other, 'd1\nd2\nD1')).body).toMatchObject({
      imported: 1,
      first_duplicates: [1, 2].map((line) => ({ line, batch_id, same_as_line: null })),
    });
    expect((await shop.upload(other, 'd1')).body).toMatchObject({ imported: 0, batch_id: null });
    expect((await shop.upload(other, 'd1\nd3\nd3', 'allow_duplicates=true')).body).toMatchObject({
      imported: 3,
      duplicates: 2,
    });
    expect(await shop.stockOf(other)).toBe(4);
  });

  test('parallel imports in opposite orders store each card once', async () => {
    const sku = await shop.newSku();
    const cards = numbered('race', 2000);
    const replies = await Promise.all([
      ...[cards, cards.toReversed(), cards].map((list) => shop.upload(sku, list.join('\n'))),
      running.admin.send('POST', `/skus/${sku}/cards`, { cards }),
    ]);

    expect(replies.map(({ body }) => body.imported).sort()).toEqual([0, 0, 0, 2000]);
    expect(await shop.stockOf(sku)).toBe(2000);
  });

  test('a voided card may come back, but not while a copy of it is on sale', async () => {
    const sku = await shop.newSku();
    const original = (await shop.upload(sku, 'c1\nc2')).body;
    const copy = (await shop.upload(sku, 'c1', 'allow_duplicates=1')).body;
    await running.admin.post(`/card-batches/${original.batch_id}/void`);

    expect((await shop.upload(sku, 'c1\nc2')).body).toMatchObject({
      imported: 1,
      first_duplicates: [{ line: 1, batch_id: copy.batch_id }],
    });
  });
});

describe('batches', () => {
  test('voiding spares sold cards, and held ones do not return to stock', async () => {
    const sku = await shop.newSku();
    const { batch_id } = (await shop.upload(sku, 'sold\nheld\nfree', 'note=March&filename=a.txt')).body;
    await shop.buy(sku);
    const unpaid = await shop.hold(sku);

    expect(await running.admin.post(`/card-batches/${batch_id}/void`)).toMatchObject({
      note: 'March',
      filename: 'a.txt',
      counts: { total: 3, available: 0, held: 1, sold: 1, void: 1 },
      held_by: [unpaid.order_no],
    });
    expect((await shop.upload(sku, 'sold\nheld\nfree', 'preview=1')).body.duplicates).toBe(2);

    await shop.cancel(unpaid);
    expect((await running.admin.get(`/card-batches?sku_id=${sku}`)).items[0].counts).toMatchObject({
      sold: 1,
      void: 2,
    });
    expect(await shop.stockOf(sku)).toBe(0);
    await running.expectCleanBooks();
  });

  test('one card can be found by its text, and voided unless an order has it', async () => {
    const sku = await shop.newSku();
    await shop.upload(sku, 'one-1\none-2');
    const { order_no } = await shop.buy(sku);
    const find = async (secret) => (await running.admin.post('/cards/search', { secret })).items[0];

    const sold = await find('one-1');
    expect(sold).toMatchObject({ status: 'sold', order_no });
    expect((await running.admin.send('POST', `/cards/${sold.id}/void`)).status).toBe(409);

    await running.admin.post(`/cards/${(await find('one-2')).id}/void`);
    expect((await find('one-2')).status).toBe('void');
    expect(await shop.stockOf(sku)).toBe(0);
  });

  test('the longest card is found by every search, unsold and then sold', async () => {
    const sku = await shop.newSku();
    const card = '卡\t'.repeat(4999).concat('密码');
    const { batch_id } = (await shop.upload(sku, card)).body;
    const pasted = `\u200B${card}\r\n`;

    expect((await running.admin.post('/cards/search', { secret: pasted })).items).toMatchObject([{ batch_id }]);
    expect((await running.admin.post('/search', { reference: pasted })).others.cards).toEqual([
      { id: expect.any(Number), batch_id, status: 'available' },
    ]);
    const { order_no } = await shop.buy(sku);
    expect((await running.admin.post('/search', { reference: pasted })).items).toMatchObject([{ order_no }]);
  });

  test('has a cost, which can be changed and cleared', async () => {
    const { batch_id } = (await shop.upload(await shop.newSku(), 'costed', 'unit_cost=3.5&note=March')).body;
    const change = (body) => running.admin.send('PATCH', `/card-batches/${batch_id}`, body);

    expect((await change({})).body).toMatchObject({ unit_cost: '3.50', note: 'March' });
    expect((await change({ unit_cost: '-1' })).status).toBe(400);
    expect((await change({ unit_cost: null })).body).toMatchObject({ unit_cost: null, note: 'March' });
  });

  test('an export holds no formula and imports back exactly', async () => {
    const awkward = [
      '=1+1',
      "'=1+1",
      '+86',
      '-5',
      '@a',
      '＝1',
      "'",
      '卡密',
      'Total',
      '```',
      '-----',
      '账号----密码',
      '账号：a',
      '密码：b',
      '1.2E+17',
      '="007"',
      'a,"b";\tc',
    ];
    const cards = [...awkward, ...numbered('export', 2000)];
    const sku = await shop.newSku();
    const { batch_id } = await running.admin.post(`/skus/${sku}/cards`, { cards, allow_duplicates: true });

    const file = await running.admin.get(`/card-batches/${batch_id}/export`);
    expect(file).not.toMatch(/^"?[=+\-@＝]/m);
    for (const query of ['', 'format=csv']) {
      const { body } = await shop.upload(sku, file, `allow_duplicates=true&${query}`);
      expect(await shop.secretsOf(body.batch_id)).toEqual(cards);
    }
    expect(await running.admin.get(`/card-batches/${batch_id}/export?status=sold`)).toBe(
      'secret,status,order_no,apostrophe_added\r\n',
    );
  });
});
