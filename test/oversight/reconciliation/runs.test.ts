import { ScheduleNotFoundError } from '@temporalio/client';
import { parse } from 'csv-parse/sync';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { requestScheduledReconciliation } from '../../../activities/oversight/reconciliation/requests.js';
import { ROOT, startCommand } from '../../cli/command.js';
import { refusal } from '../../support/fake-supplier.js';
import { forgetLastWorker } from '../../support/procurement.js';
import { eventually } from '../../support/site.js';
import { filledOrder, fillPurchases } from './filling.js';
import { casesOf, reconcile, skipWaitsBetweenLooks, startReseller, untilFinished, valuesOf } from './support.js';

const DAY_MS = 86_400_000;
const daysAgo = (days) => new Date(Date.now() - days * DAY_MS).toISOString();

async function startWithPurchases(count, options = {}) {
  const { shop, supplier, peer } = await startReseller(options);
  await skipWaitsBetweenLooks(shop);
  await fillPurchases(shop.env.DATABASE_URL, shop.site.vault, { ...supplier, buyerId: peer.id, count });
  supplier.orders.push(...Array.from({ length: count }, (_, index) => filledOrder(index + 1)));
  return { shop, supplier, lookUps: () => supplier.requests.filter(({ url }) => url.includes('/orders/')).length };
}

test('a run carries on where a killed worker left it, and counts nothing twice', async () => {
  const { shop, supplier, lookUps } = await startWithPurchases(900, { worker: false });
  for (const index of [10, 540, 890]) supplier.orders[index].amount = '9.00';
  const doomed = startCommand(['worker'], { cwd: ROOT, env: shop.env });

  const normally = supplier.on.read;
  supplier.on.read = async (order) => {
    if (order.order_id === 550) await doomed.signal('SIGKILL');
    return normally(order);
  };
  const { id } = await shop.admin.post('/reconciliations', {});
  await doomed.ended;
  const halfway = await shop.admin.get(`/reconciliations/${id}`);
  expect(halfway).toMatchObject({ status: 'running', matched: expect.toSatisfy((done) => done > 100 && done < 550) });

  // Temporal fails the dead worker's step once its heartbeats have stopped for a while. This spares the wait.
  await shop.startWorker();
  const { workflow, workflowService, options } = shop.temporal;
  const workflowId = `reconciliation-${id}`;
  const [{ activityId, activityOptions }] = (await workflow.getHandle(workflowId).describe()).raw.pendingActivities;
  expect(Number(activityOptions.heartbeatTimeout.seconds)).toBe(15);
  await forgetLastWorker(shop, workflowId);
  const step = { namespace: options.namespace, workflowId, activityId };
  await workflowService.respondActivityTaskFailedById({ ...step, failure: { applicationFailureInfo: {} } });

  const run = await untilFinished(shop, { id });
  expect(run.parts[0]).toMatchObject({ total: 900, matched: 897, discrepant: 3, new_cases: 3 });
  expect(valuesOf(run)).toHaveLength(3);
  // Only the batch that was under way is looked up again.
  expect(lookUps()).toBeLessThan(900 + 410);
});

test('a run keeps to the pace of the connection, shows its progress, and can be canceled', async () => {
  const { shop, supplier, lookUps } = await startWithPurchases(100);
  await shop.admin.patch(`/connections/${supplier.connectionId}`, { requests_per_minute: 60 });
  const startedAt = Date.now();
  const { id } = await shop.admin.post('/reconciliations', { connection_id: supplier.connectionId });

  const workflow = shop.temporal.workflow.getHandle(`reconciliation-${id}`);
  await eventually(async () => expect((await workflow.query('status')).details).toMatch(/^[1-9]\d* of 101 checked$/));
  await shop.admin.post(`/reconciliations/${id}/cancel`);
  expect(await workflow.result()).toBe('canceled');

  const burst = 10;
  expect(lookUps()).toBeLessThanOrEqual(burst + (Date.now() - startedAt) / 1000);
  const run = await shop.admin.get(`/reconciliations/${id}`);
  expect(run).toMatchObject({ status: 'canceled', matched: expect.toSatisfy((done) => done > 0 && done <= lookUps()) });
});

test('a run gives up on a dead supplier, and the next scheduled one takes the records up, however old', async () => {
  const { shop, supplier, lookUps } = await startWithPurchases(300, { schedules: true });
  const schedule = shop.temporal.schedule.getHandle('waystation-reconciliation-due');
  async function runOnSchedule(id) {
    await eventually(() => schedule.trigger('BUFFER_ONE'));
    return untilFinished(shop, { id });
  }

  const normally = supplier.on.read;
  supplier.on.read = () => refusal(503, 'internal_error');
  const failed = await runOnSchedule(1);
  expect(failed).toMatchObject({ type: 'full', requested_by: null });
  expect(failed.period_to).toSatisfy((to) => Date.parse(to) - Date.parse(failed.period_from) === 3 * DAY_MS);
  expect(failed.parts[0]).toMatchObject({ matched: 0, unchecked: 300, problem: expect.stringContaining('HTTP 503') });
  expect(lookUps()).toBeLessThan(20);
  expect(await casesOf(shop)).toMatchObject([{ kind: 'reconciliation_incomplete' }]);

  await sql`update purchases set created_at = ${daysAgo(30)}`.execute(shop.db);
  supplier.on.read = normally;
  supplier.orders[0].amount = '9.00';
  expect((await runOnSchedule(2)).parts[0]).toMatchObject({ matched: 299, discrepant: 1 });
  expect(await casesOf(shop)).toMatchObject([{ kind: 'discrepancy' }]);

  // After an outage the period reaches back to the last run. Old reports go, unless an open case needs them.
  const longAgo = daysAgo(200);
  await sql`update reconciliations set period_from = ${daysAgo(203)}, period_to = ${longAgo}, finished_at = ${longAgo}`.execute(
    shop.db,
  );
  await sql`update purchases set created_at = ${daysAgo(300)}`.execute(shop.db);
  supplier.orders[0].amount = '8.00';
  expect(await runOnSchedule(3)).toMatchObject({ period_from: longAgo, parts: [{ total: 1, matched: 1 }, {}, {}] });
  expect(await casesOf(shop)).toEqual([]);
  expect((await shop.admin.get('/reconciliations')).items.map(({ id }) => id)).toEqual([3, 2]);

  await shop.admin.put('/settings/reconciliation', { interval_hours: 6 });
  await eventually(async () => expect((await schedule.describe()).spec.intervals[0].every).toBe(DAY_MS / 4));
  await shop.admin.put('/settings/reconciliation', { interval_hours: 0 });
  await eventually(() => expect(schedule.describe()).rejects.toThrow(ScheduleNotFoundError));
});

test('a supplier that lost its orders opens a bounded number of cases, and the CSV lists them all as text', async () => {
  const { shop, supplier } = await startWithPurchases(210);
  await shop.admin.patch(`/connections/${supplier.connectionId}`, { name: '=1+1, "货源"' });
  supplier.orders.length = 0;

  const run = await reconcile(shop, { type: 'status' });
  expect(run).toMatchObject({ discrepant: 210, new_cases: 200 });

  const { headers, body } = await shop.admin.send('GET', `/reconciliations/${run.id}/export`);
  expect(headers.get('content-disposition')).toContain(`reconciliation-${run.id}.csv`);
  const rows = parse(body, { columns: true, bom: true });
  expect(new Set(rows.map(({ reference }) => reference)).size).toBe(210);
  expect(rows[0]).toMatchObject({ counterparty: `'=1+1, "货源"`, ours: 'delivered', theirs: 'not found' });
  expect(rows.filter(({ case_id }) => case_id === '')).toHaveLength(10);

  expect(await reconcile(shop, { type: 'status' })).toMatchObject({ discrepant: 210, new_cases: 10 });
});

test('a period includes its start and leaves out its end, and bad requests are refused by name', async () => {
  const { shop } = await startWithPurchases(4);
  await sql`update purchases set created_at = '2026-01-01Z'::timestamptz + supplier_order_id * interval '24 hours'`.execute(
    shop.db,
  );
  const period = { from: '2026-01-03T08:00:00+08:00', to: '2026-01-05T00:00:00Z' };
  expect(await reconcile(shop, { type: 'status', ...period })).toMatchObject({ total: 2, matched: 2 });

  async function refusalOf(request) {
    const { status, body } = await shop.admin.send('POST', '/reconciliations', request);
    return `${status} ${JSON.stringify(body)}`;
  }
  expect(await refusalOf({ from: period.to, to: period.from })).toMatch(/^400 .*must be before/);
  expect(await refusalOf({ from: 'yesterday' })).toMatch(/^400 .*from/);
  expect(await refusalOf({ from: '0000-01-01T00:00:00Z' })).toMatch(/^400 .*from/);
  expect(await refusalOf({ type: 'all' })).toMatch(/^400 .*type/);
  expect(await refusalOf({ connection_id: 99 })).toMatch(/^404 .*connection/);
  expect((await shop.admin.send('GET', '/reconciliations/99/export')).status).toBe(404);

  await shop.stopWorker();
  const answers = await Promise.all([1, 2, 3, 4].map(() => refusalOf({})));
  expect(answers.sort().map((answer) => answer.slice(0, 3))).toEqual(['200', '200', '200', '409']);
});

test('a run with many steps continues as new, and misses none of them', async () => {
  const { shop } = await startWithPurchases(1);
  await sql`
    insert into connections (name, site_url, api_key, sealed_api_secret, status, currency, requests_per_minute)
    select name || n, site_url, api_key, sealed_api_secret, status, currency, 0
    from connections, generate_series(1, 149) n`.execute(shop.db);

  const run = await reconcile(shop, { type: 'amount' });
  expect(valuesOf(run, 'unchecked').filter(([, aspect]) => aspect === 'balance')).toHaveLength(150);
  expect(run.matched + run.unchecked).toBe(run.total);

  const { events } = await shop.temporal.workflow.getHandle(`reconciliation-${run.id}`).fetchHistory();
  expect(events[0].workflowExecutionStartedEventAttributes.continuedExecutionRunId).not.toBe('');
  expect(events.length).toBeLessThan(600);
});

test('scheduled runs watch a written-off purchase for 30 days, whatever its age', async () => {
  const { shop, supplier } = await startWithPurchases(2);
  await sql`update purchases set status = 'written_off', created_at = ${daysAgo(60)}`.execute(shop.db);
  await sql`alter table procurements disable trigger touch`.execute(shop.db);
  await sql`update procurements set updated_at = now() - (27 + 2 * id) * interval '1 day'`.execute(shop.db);
  expect(supplier.orders.map(({ status }) => status)).toEqual(['completed', 'completed']);

  await requestScheduledReconciliation(shop.site);
  const run = await untilFinished(shop, { id: 1 });
  expect(run.parts[0]).toMatchObject({ scope: 'purchases', total: 1, new_cases: 1 });
  expect(valuesOf(run)).toEqual([['WSFILLED000000000001-01', 'status', 'written_off', 'completed']]);
});
