// Measures one full run over many purchases. `npm test` leaves it out; docs/running/reconciliation.md has the command.
import assert from 'node:assert/strict';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { Client, Connection } from '@temporalio/client';
import { Vault } from '../../../activities/platform/common/vault.js';
import { readConfig } from '../../../cli/config.js';
import { startCluster } from '../../rig/cluster.js';
import { resellFromFake } from '../../support/fake-supplier.js';
import { listen } from '../../support/http.js';
import { addPeer } from '../../support/peer.js';
import { filledOrder, fillPurchases } from './filling.js';

const count = Number(parseArgs({ options: { rows: { type: 'string', default: '100000' } } }).values.rows);
const PLANT_EVERY = 1000;

/** It keeps nothing, so that it is as quick for the last order as for the first. */
async function startQuickSupplier() {
  const supplier = await listen(({ url }) => {
    supplier.requests.length = 0;
    if (url.endsWith('/ping')) return { body: { ok: true, balance: '1000.00', currency: 'CNY' } };
    const n = Number(url.split('/').at(-1));
    return { body: { ok: true, ...filledOrder(n), ...(n % PLANT_EVERY === 0 && { amount: '9.00' }) } };
  });
  return supplier;
}

/** Follows the chain of executions back from the last. */
async function historiesOf({ env }, workflowId) {
  const connection = await Connection.connect({ address: env.TEMPORAL_ADDRESS });
  const { workflow } = new Client({ connection, namespace: env.TEMPORAL_NAMESPACE });
  await workflow.getHandle(workflowId).result();

  const histories = [];
  let runId = (await workflow.getHandle(workflowId).describe()).runId;
  while (runId) {
    const handle = workflow.getHandle(workflowId, runId);
    const { events } = await handle.fetchHistory();
    histories.push({ events: events.length, bytes: (await handle.describe()).historySize });
    runId = events[0].workflowExecutionStartedEventAttributes.continuedExecutionRunId;
  }
  await connection.close();
  return histories;
}

async function measure(cluster, supplier) {
  const shop = await cluster.addSite('shop');
  const { connectionId, skuId, close } = await resellFromFake(shop, { sync_interval_minutes: 0 });
  await close();
  await shop.admin.patch(`/connections/${connectionId}`, { site_url: supplier.url });

  const vault = new Vault(readConfig(shop.env).encryptionKey);
  await fillPurchases(shop.env.DATABASE_URL, vault, { buyerId: (await addPeer(shop)).id, skuId, connectionId, count });

  const [worker] = shop.workers;
  const samples = [{ done: 0, megabytes: worker.residentMegabytes() }];
  let run = await shop.admin.post('/reconciliations', {});
  while (run.status !== 'completed') {
    await sleep(1000);
    run = await shop.admin.get(`/reconciliations/${run.id}`);
    samples.push({ done: run.matched + run.discrepant, megabytes: worker.residentMegabytes() });
  }

  const planted = Math.floor(count / PLANT_EVERY);
  assert.deepEqual([run.parts[0].matched, run.discrepant], [count - planted, planted]);

  const histories = await historiesOf(shop, `reconciliation-${run.id}`);
  const peakUpTo = (rows) => Math.max(...samples.filter(({ done }) => done <= rows).map((each) => each.megabytes));
  console.table({
    Machine: `${availableParallelism()} × ${cpus()[0].model}, load ${loadavg()[1].toFixed(1)}`,
    'Purchases, and discrepancies found': `${count}, ${run.discrepant}`,
    Seconds: Math.round((Date.parse(run.finished_at) - Date.parse(run.created_at)) / 1000),
    'Worker MB before': samples[0].megabytes,
    'Peak MB by a quarter, by half, by the end': [count / 4, count / 2, Infinity].map(peakUpTo).join(', '),
    Executions: histories.length,
    'Longest history, events': Math.max(...histories.map(({ events }) => events)),
    'Longest history, kB': Math.round(Math.max(...histories.map(({ bytes }) => bytes)) / 1000),
  });
}

const [cluster, supplier] = await Promise.all([startCluster(), startQuickSupplier()]);
try {
  await measure(cluster, supplier);
} finally {
  await Promise.all([cluster.stop(), supplier.close()]);
}
