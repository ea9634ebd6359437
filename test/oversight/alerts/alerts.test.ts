import { createHmac, randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { closeCases, openCase } from '../../../activities/platform/cases/cases.js';
import { expectDiscreetHistory } from '../../support/history.js';
import { listen } from '../../support/http.js';
import { startMailServer } from '../../support/mail-server.js';
import { eventually, startSite } from '../../support/site.js';

const SECRET = 'a-secret-for-the-webhook';
const BOT_TOKEN = '123456:bot-token';

let shop;
let smtp;
let server;
let answer;

const accept = () => ({ body: { ok: true } });

beforeAll(async () => {
  answer = accept;
  [shop, smtp, server] = await Promise.all([startSite(), startMailServer(), listen((request) => answer(request))]);
});
afterEach(async () => {
  for (const { id } of (await shop.admin.get('/alert-destinations')).items) {
    await shop.admin.delete(`/alert-destinations/${id}`);
  }
  server.requests.length = 0;
  answer = accept;
});
afterAll(() => Promise.all([shop.stop(), smtp.close(), server.close()]));

const webhook = (path = '/hook') => ({ type: 'webhook', url: server.url + path, secret: SECRET });
const telegram = () => ({ type: 'telegram', chat_id: '-100123', api_base_url: server.url, secret: BOT_TOKEN });
const add = (target, fields = {}) => shop.admin.post('/alert-destinations', { name: target.type, target, ...fields });
const sentTo = (path) => server.requests.filter(({ url }) => url === path);
const problemOf = async ({ id }) => (await shop.admin.post(`/alert-destinations/${id}/test`)).problem;
const alertsOf = async ({ id }) => (await shop.admin.get(`/cases/${id}`)).alerts;

async function raise(subject = randomUUID(), kind = 'purchase_failed') {
  await openCase(shop.db, { kind, subject, reason: { en: 'It <b>failed</b>', zh: '采购失败' } });
  return (await shop.admin.get(`/cases?subject=${subject}`)).items[0];
}

const expectAlerts = (about, statuses) =>
  eventually(async () => expect((await alertsOf(about)).map(({ status }) => status)).toEqual(statuses));

test('a case reaches a webhook, Telegram and a mailbox, each in its language', async () => {
  await shop.admin.put('/settings/smtp', smtp.settings);
  await add(webhook());
  await add(telegram(), { language: 'zh' });
  await add({ type: 'email', to: 'owner@example.com' });

  const about = await raise();
  await expectAlerts(about, ['sent', 'sent', 'sent']);

  const [{ headers, raw, json }] = sentTo('/hook');
  const signed = `${headers['waystation-timestamp']}.${raw}`;
  expect(headers['waystation-signature']).toBe(createHmac('sha256', SECRET).update(signed).digest('hex'));
  expect(json).toMatchObject({ event: 'case_opened', case: { id: about.id, reason: 'It <b>failed</b>' } });

  const [{ json: message }] = sentTo(`/bot${BOT_TOKEN}/sendMessage`);
  expect(message).toMatchObject({ chat_id: '-100123', text: expect.stringContaining('采购失败') });
  expect(message.text.split('\n').at(-1)).toBe(`${shop.site.config.publicUrl}/admin/cases/${about.id}`);
  expect(message).not.toHaveProperty('parse_mode');
  expect(smtp.mailsTo('owner@example.com')).toMatchObject([{ text: expect.stringContaining('It <b>failed</b>') }]);
});

test('there is one alert each time that a cause comes back', async () => {
  await add(webhook());
  const first = await raise();
  await Promise.all([raise(first.subject), raise(first.subject)]);
  await expectAlerts(first, ['sent']);

  await closeCases(shop.db, [first.kind], first.subject, 'gone');
  const second = await raise(first.subject);
  await expectAlerts(second, ['sent']);
  expect(sentTo('/hook').map(({ json }) => json.case.id)).toEqual([first.id, second.id]);
});

test('a failing destination is retried under one id, and the others hear once', async () => {
  answer = ({ url }) => (url === '/flaky' && sentTo(url).length < 3 ? { status: 503 } : accept());
  await add(webhook('/flaky'));
  await add(webhook());

  const about = await raise();
  await expectAlerts(about, ['sent', 'sent']);
  expect((await alertsOf(about)).map(({ attempts }) => attempts)).toEqual([3, 1]);
  expect(new Set(sentTo('/flaky').map(({ json }) => json.id)).size).toBe(1);
  expect(sentTo('/hook')).toHaveLength(1);

  const [flaky] = await shop.db.selectFrom('alerts').select('id').where('attempts', '=', 3).execute();
  await expectDiscreetHistory(shop, `alert-${flaky.id}`, [SECRET, server.url], 'alert-retried');
});

test('retries end when the case closes, or after the last attempt', async () => {
  answer = () => ({ status: 500 });
  await add(webhook());
  const [closed, hopeless] = [await raise(), await raise()];

  await shop.admin.post(`/cases/${closed.id}/dismiss`, { note: 'seen' });
  await expectAlerts(closed, ['dropped']);

  // An attempt that is under way would write its own count over this one.
  await eventually(async () => {
    await shop.db.updateTable('alerts').set({ attempts: 29 }).where('case_id', '=', hopeless.id).execute();
    expect(await alertsOf(hopeless)).toMatchObject([{ status: 'given_up', last_error: 'the URL answered HTTP 500' }]);
  });
});

test('only destinations that want a case get a workflow, which the sweep restarts if it is lost', async () => {
  await shop.stopWorker();
  await add(webhook(), { kinds: ['low_stock'] });
  await add(webhook('/off'), { is_enabled: false });
  const queued = () => shop.db.selectFrom('outbox').select('key').where('workflow', '=', 'alert').execute();

  await raise();
  expect(await queued()).toEqual([]);
  const wanted = await raise(randomUUID(), 'low_stock');
  expect(await queued()).toHaveLength(1);

  await shop.db.deleteFrom('outbox').execute();
  await shop.startWorker();
  await shop.admin.post('/sweep');
  await expectAlerts(wanted, ['sent']);
});

test('secrets are write-only, and a token is not sent to a new server', async () => {
  const [hook, bot] = [await add(webhook()), await add(telegram())];
  const change = (target) =>
    shop.admin.send('PATCH', `/alert-destinations/${bot.id}`, { target: { ...bot.target, ...target } });

  const shown = JSON.stringify([hook, bot, await shop.admin.get('/alert-destinations')]);
  for (const secret of [SECRET, BOT_TOKEN]) expect(shown).not.toContain(secret);

  expect((await change({ api_base_url: `${server.url}/other` })).body.error_message).toContain('target.secret');
  expect((await change({ chat_id: '7' })).status).toBe(200);
  expect(await problemOf(bot)).toBeNull();
  expect(sentTo(`/bot${BOT_TOKEN}/sendMessage`)).toMatchObject([{ json: { chat_id: '7' } }]);
});

test('a mistyped kind of case is refused, or its alerts would never come', async () => {
  const fields = { name: 'Stock', target: webhook(), kinds: ['low_stok'] };
  const { status, body } = await shop.admin.send('POST', '/alert-destinations', fields);
  expect([status, body.error_message]).toEqual([400, expect.stringContaining('low_stock')]);
});

test('a change leaves alone what it does not name', async () => {
  const added = await add(webhook(), { language: 'zh', kinds: ['low_stock'], is_enabled: false });
  expect(await shop.admin.patch(`/alert-destinations/${added.id}`, { name: 'Ops' })).toEqual({ ...added, name: 'Ops' });
});

test.each([
  [webhook, { status: 302 }, 'redirects are not followed'],
  [webhook, 'drop', 'could not be reached'],
  [telegram, { status: 401, body: { ok: false, description: 'Unauthorized' } }, "does not know this bot's token"],
  [telegram, { status: 400, body: { ok: false, description: 'chat not found' } }, 'check chat_id'],
  [telegram, { status: 500, body: { ok: false, description: `no /bot${BOT_TOKEN}` } }, 'no /bot[token]'],
  [telegram, { body: '<html>' }, 'not as Telegram does'],
])('the test action says what is wrong (%#)', async (target, reply, problem) => {
  answer = () => reply;
  expect(await problemOf(await add(target()))).toContain(problem);
  expect((await shop.admin.get('/alert-destinations')).items[0].last_error).toContain(problem);
});
